#include "apps/services/exchange/gdt/record.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daq/recording/text/encoding.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kHeadBytes = 7;
constexpr std::size_t kLineOverhead = 9;

std::string line_of(std::string_view id, std::string_view content) {
  return fmt::format("{:03}{}{}\r\n", content.size() + kLineOverhead, id, content);
}

/// The label 9206 is often wrong, but German letters tell the two sets apart: ISO 8859-1 has none
/// below A0, and CP437 has only box drawings from C0 to DF.
std::string code_page_of(std::string_view bytes) {
  if (is_utf8(bytes) || !stated_encoding(bytes).empty()) return "";
  const auto within = [&](unsigned from, unsigned to) {
    return std::ranges::count_if(bytes, [&](unsigned char c) { return c >= from && c <= to; });
  };
  const auto dos = within(0x80, 0x9F);
  const auto latin = within(0xC0, 0xE0) + within(0xE2, 0xFF);
  const bool says_latin = bytes.find("01092063") != std::string_view::npos;
  return latin > dos || (latin == dos && says_latin) ? "WINDOWS-1252" : "CP437";
}

/// DIN 66003 has the umlauts in place of brackets.
std::string from_seven_bits(std::string_view text) {
  constexpr std::string_view ascii = "@[\\]{|}~";
  constexpr std::string_view german = "§ÄÖÜäöüß";
  std::string plain;
  for (const char& c : text) {
    const std::size_t place = ascii.find(c);
    plain +=
        place == std::string_view::npos ? std::string_view(&c, 1) : german.substr(2 * place, 2);
  }
  return plain;
}

}  // namespace

std::string GdtRecord::text(std::string_view id) const {
  const auto found = std::ranges::find(fields, id, &GdtField::id);
  return found == fields.end() ? "" : found->content;
}

std::string GdtRecord::bytes() const {
  std::string body;
  for (const GdtField& field : fields) body += line_of(field.id, field.content);
  const std::string head = line_of("8000", type);
  const std::size_t length = head.size() + line_of("8100", "00000").size() + body.size();
  return head + line_of("8100", fmt::format("{:05}", length)) + body;
}

std::vector<GdtRecord> parse_gdt(std::string_view bytes, const std::string& source) {
  std::vector<GdtRecord> records;
  for (TextLines lines = TextLines::from_text(source, std::string(bytes), code_page_of(bytes));
       lines.next();) {
    const std::string_view line = lines.line();
    if (trimmed(line).empty()) continue;
    if (line.size() < kHeadBytes || line.find_first_not_of("0123456789") < kHeadBytes)
      throw lines.error("a GDT line begins with a length and a field's number");
    if (!lines.line_is_ended() && line.size() + 2 < std::stoul(std::string(line.substr(0, 3))))
      throw lines.error("the file is cut off in the middle of this line");
    GdtField field{std::string(line.substr(3, 4)), std::string(trimmed(line.substr(kHeadBytes)))};
    if (field.id == "8000")
      records.push_back({field.content, lines.number()});
    else if (records.empty())
      throw lines.error("a GDT record begins with the field 8000");
    else if (field.id != "8100")
      records.back().fields.push_back(std::move(field));
  }
  if (records.empty()) throw InputError(source, 1, "there is no GDT record");
  for (GdtRecord& record : records) {
    if (record.text("9206") != "1") continue;
    for (GdtField& field : record.fields) field.content = from_seven_bits(field.content);
  }
  return records;
}

}  // namespace pftlab
