#include "apps/services/exchange/hl7/message.hpp"

#include <algorithm>
#include <charconv>

#include <utility>
#include "daq/recording/text/encoding.hpp"
#include "daq/recording/text/limits.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kUsualDelimiters = "|^~\\&";
constexpr std::string_view kEscapeLetters = "FSRET";
constexpr std::size_t kMostRepetitions = 100;
constexpr std::size_t kLongestEcho = 500;

std::string_view piece(std::string_view text, char separator, std::size_t place) {
  for (; place > 0; --place) {
    const std::size_t end = text.find(separator);
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find(separator));
}

/// MSH-18 as ICU names it (HL7's table 0211). Senders mislabel UTF-8, so that is tried first.
std::string code_page_of(std::string_view bytes, const std::string& source) {
  const std::size_t header = bytes.find("MSH");
  const bool has_shifts =
      bytes.find("\x1B$") != std::string_view::npos;  // ISO 2022, which has seven bits.
  if (header == std::string_view::npos || header + 3 >= bytes.size() ||
      (is_utf8(bytes) && !has_shifts))
    return "";
  const std::string_view line = bytes.substr(header, bytes.find_first_of("\r\n", header) - header);
  const std::string label(trimmed(piece(line, bytes[header + 3], 17)));
  const auto names = [&](const char* set) { return label.find(set) != std::string::npos; };
  if (has_shifts && (names("IR87") || names("IR159") || names("IR14"))) return "ISO-2022-JP-1";
  if (names("KS X 1001")) return has_shifts ? "ISO-2022-KR" : "EUC-KR";
  if (!has_shifts) {
    if (names("GB 18030")) return "GB18030";
    if (names("CNS 11643")) return "EUC-TW";
    if (names("BIG-5")) return "Big5";
    if (label.starts_with("8859/")) return "ISO-8859-" + label.substr(5);
    if (label.empty() || names("ASCII") || names("IR6") || names("UNICODE") || names("UTF") ||
        names("8859") || names("1252"))
      return "";
  }
  throw InputError(source, 1,
                   phrase("the text is not in a character set that can be read; MSH-18 says {}",
                          excerpt(label)));
}

std::string from_hexadecimal(std::string_view digits) {
  std::string bytes;
  for (; digits.size() >= 2; digits.remove_prefix(2)) {
    unsigned byte = 0;
    std::from_chars(digits.data(), digits.data() + 2, byte, 16);
    bytes += byte < ' ' ? ' ' : static_cast<char>(byte);
  }
  return decoded(bytes);
}

}  // namespace

Segment::Segment(std::string_view line, std::string_view delimiters, std::size_t line_number)
    : delimiters_(delimiters), line_number_(line_number) {
  for (std::size_t start = 0; start <= line.size() && fields_.size() < limits::kColumns;) {
    const std::size_t end = std::min(line.find(delimiters[0], start), line.size());
    fields_.emplace_back(line.substr(start, end - start));
    start = end + 1;
  }
  // MSH-1 is the field separator itself.
  if (name() == "MSH") fields_.emplace(fields_.begin() + 1);
}

std::string Segment::text(std::size_t field, std::size_t component, std::size_t repetition) const {
  if (field >= fields_.size()) return "";
  const std::string_view one = piece(fields_[field], delimiters_[2], repetition);
  const std::string_view raw =
      trimmed(piece(piece(one, delimiters_[1], component - 1), delimiters_[4], 0));
  return raw == "\"\"" ? "" : unescaped(raw);
}

std::size_t Segment::repetitions(std::size_t field) const {
  if (field >= fields_.size()) return 0;
  return std::min<std::size_t>(kMostRepetitions,
                               std::ranges::count(fields_[field], delimiters_[2]) + 1);
}

std::string Segment::encoded(std::size_t field) const {
  std::string_view rest =
      field < fields_.size() ? trimmed(piece(fields_[field], delimiters_[2], 0)) : "";
  if (rest == "\"\"" || rest.size() > kLongestEcho) return "";
  const std::string separators{delimiters_[1], delimiters_[4]};
  for (std::string text;;) {
    const std::size_t end = rest.find_first_of(separators);
    text += hl7_escaped(unescaped(rest.substr(0, end)));
    if (end == std::string_view::npos) return text;
    text += rest[end] == delimiters_[1] ? '^' : '&';
    rest.remove_prefix(end + 1);
  }
}

std::string Segment::unescaped(std::string_view text) const {
  std::string plain;
  for (;;) {
    const std::size_t start = text.find(delimiters_[3]);
    const std::size_t end =
        start == std::string_view::npos ? start : text.find(delimiters_[3], start + 1);
    if (end == std::string_view::npos) return plain.append(text);
    plain += text.substr(0, start);
    const std::string_view code = text.substr(start + 1, end - start - 1);
    if (code.size() == 1 && kEscapeLetters.find(code) != std::string_view::npos)
      plain += delimiters_[kEscapeLetters.find(code)];
    else if (code.starts_with('X'))
      plain += from_hexadecimal(code.substr(1));
    else if (code.starts_with('.'))
      plain += '\n';
    else if (code != "H" && code != "N")
      plain += text.substr(start, end - start + 1);
    text.remove_prefix(end + 1);
  }
}

std::vector<Hl7Message> parse_hl7(std::string_view bytes, const std::string& source) {
  std::vector<Hl7Message> messages;
  std::string delimiters;
  for (TextLines lines =
           TextLines::from_text(source, std::string(bytes), code_page_of(bytes, source));
       lines.next();) {
    std::string_view line = lines.line();
    // A captured message still has the bytes of its MLLP frame.
    line.remove_prefix(std::min(line.find_first_not_of("\x0B\x1C\x1A \t"), line.size()));
    if (line.empty() || line.starts_with("FHS") || line.starts_with("BHS")) continue;
    if (line.starts_with("MSH")) {
      delimiters = line.substr(3, kUsualDelimiters.size());
      const auto is_fit = [&](unsigned char c) {
        return std::ispunct(c) && std::ranges::count(delimiters, c) == 1;
      };
      if (delimiters.size() < kUsualDelimiters.size() || !std::ranges::all_of(delimiters, is_fit))
        throw lines.error("MSH does not begin with five different delimiters");
      messages.emplace_back();
    }
    if (messages.empty()) throw lines.error("an HL7 message begins with MSH");
    messages.back().emplace_back(line, delimiters, lines.number());
  }
  if (messages.empty()) throw InputError(source, 1, "there is no HL7 message");
  return messages;
}

std::string hl7_escaped(std::string_view text, bool formatted) {
  std::string safe;
  for (const char c : text) {
    if (const std::size_t place = kUsualDelimiters.find(c); place != std::string_view::npos)
      safe += {'\\', kEscapeLetters[place], '\\'};
    else if (c == '\n' && formatted)
      safe += "\\.br\\";
    else
      safe += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return safe;
}

std::string hl7_segment(const std::string& name, const Hl7Fields& fields) {
  std::string line = name;
  int written = name == "MSH" ? 1 : 0;
  for (const auto& [place, text] : fields) {
    if (!text.empty()) line += std::string(place - std::exchange(written, place), '|') + text;
  }
  return line + '\r';
}

}  // namespace pftlab
