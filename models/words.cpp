#include "models/words.hpp"

#include <algorithm>

namespace pftlab {
namespace {

/// The next letter or digit in lower case, or 0 at the end.
char take_letter(std::string_view& text) {
  while (!text.empty()) {
    const char c = text.front();
    text.remove_prefix(1);
    if (c >= 'A' && c <= 'Z') return static_cast<char>(c - 'A' + 'a');
    const bool beyond_ascii = static_cast<unsigned char>(c) > 0x7F;
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || beyond_ascii) return c;
  }
  return 0;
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

std::string folded(std::string_view name) {
  std::string result;
  name = trimmed(name);
  for (char c = take_letter(name); c != 0; c = take_letter(name)) result += c;
  return result;
}

bool same_name(std::string_view a, std::string_view b) {
  for (a = trimmed(a), b = trimmed(b); const char c = take_letter(a);) {
    if (c != take_letter(b)) return false;
  }
  return take_letter(b) == 0;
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
