#include "models/words/text.hpp"

#include <algorithm>

#include <unicode/casemap.h>
#include <unicode/locid.h>
#include <unicode/normalizer2.h>
#include <unicode/translit.h>
#include <cctype>
#include <memory>

namespace pftlab {
namespace {

/// The next letter or digit in lower case, or 0 at the end.
bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

icu::UnicodeString unicode(std::string_view text) { return icu::UnicodeString::fromUTF8(text); }

std::string utf8(const icu::UnicodeString& text) {
  std::string bytes;
  return text.toUTF8String(bytes);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto is_blank = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
  constexpr std::string_view no_break_space = "\u00A0";
  while (!text.empty()) {
    if (is_blank(text.front()))
      text.remove_prefix(1);
    else if (is_blank(text.back()))
      text.remove_suffix(1);
    else if (text.starts_with(no_break_space))
      text.remove_prefix(no_break_space.size());
    else if (text.ends_with(no_break_space))
      text.remove_suffix(no_break_space.size());
    else
      break;
  }
  return text;
}

std::string case_folded(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink sink(&result);
  if (is_ascii(text))
    icu::CaseMap::utf8Fold(0, text, sink, nullptr, status);
  else
    utf8(icu::Normalizer2::getNFCInstance(status)->normalize(unicode(text).foldCase(), status))
        .swap(result);
  return result;
}

std::string with_capital(std::string_view text) {
  const icu::UnicodeString letters = unicode(text);
  const int first = letters.moveIndex32(0, 1);
  return utf8(letters.tempSubString(0, first).toUpper(icu::Locale::getRoot()) +
              letters.tempSubString(first));
}

std::string unaccented(std::string_view text) {
  if (is_ascii(text)) return case_folded(text);
  UErrorCode status = U_ZERO_ERROR;
  thread_local const std::unique_ptr<icu::Transliterator> plain(icu::Transliterator::createInstance(
      "NFKD; [:Nonspacing Mark:] Remove; Latin-ASCII", UTRANS_FORWARD, status));
  icu::UnicodeString letters = unicode(text).foldCase();
  plain->transliterate(letters);
  return utf8(letters);
}

std::string folded(std::string_view name) {
  std::string result = case_folded(trimmed(name));
  std::erase_if(result, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return result;
}

bool same_name(std::string_view a, std::string_view b) {
  // Letters of ASCII are compared as they come. Any other needs the whole of both folded.
  const auto is_skipped = [](char c) {
    return (c & 0x80) == 0 && (c < '0' || c > '9') && ((c | ' ') < 'a' || (c | ' ') > 'z');
  };
  for (const char *x = a.begin(), *y = b.begin();; ++x, ++y) {
    x = std::find_if_not(x, a.end(), is_skipped);
    y = std::find_if_not(y, b.end(), is_skipped);
    const bool one_ends = x == a.end() || y == b.end();
    if (!one_ends && (*x & 0x80) == 0 && (*x | ' ') == (*y | ' ')) continue;
    const auto is_other = [](const char* at, const char* end) {
      return at != end && (*at & 0x80) != 0;
    };
    if (is_other(x, a.end()) || is_other(y, b.end())) return folded(a) == folded(b);
    return x == a.end() && y == b.end();
  }
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (const auto& part : parts) {
    if (&part != &parts.front()) result += separator;
    result += part;
  }
  return result;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
    if (const auto part = trimmed(text.substr(start, end - start)); !part.empty())
      parts.emplace_back(part);
    start = end + 1;
  }
  return parts;
}

void add_once(std::vector<std::string>& list, std::string_view text) {
  if (std::ranges::count(list, text) == 0) list.emplace_back(text);
}

}  // namespace pftlab
