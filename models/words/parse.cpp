#include "models/words/parse.hpp"

#include <unicode/dtfmtsym.h>
#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <span>

#include "models/words/errors.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// 0 if `word` is no month.
unsigned month_named(std::string_view word) {
  if (word.empty() || std::isdigit(word[0] & 0xFF) != 0) return 0;
  static const std::vector<std::string> months = [] {
    std::vector<std::string> names;
    for (const char* language : {"en", "de"}) {
      UErrorCode status = U_ZERO_ERROR;
      const icu::DateFormatSymbols symbols(icu::Locale(language), status);
      int count = 0;
      for (const icu::UnicodeString& month : std::span(symbols.getMonths(count), 12)) {
        std::string name;
        names.push_back(folded(month.toUTF8String(name)));
      }
    }
    return names;
  }();
  const std::string name = folded(word);
  const auto found = std::ranges::find_if(
      months, [&](const std::string& month) { return month.starts_with(name); });
  return name.size() < 3 || found == months.end() ? 0 : (found - months.begin()) % 12 + 1;
}

/// The digits that `word` starts with, as in `3rd` and `21T09:30`.
unsigned leading_number(std::string_view word) {
  unsigned value = 0;
  std::from_chars(word.data(), word.data() + word.size(), value);
  return value;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (const auto value = plain_number(text)) return value;
  std::string plain(trimmed(text));
  constexpr std::string_view minus_sign = "\u2212";
  if (plain.starts_with(minus_sign)) plain.replace(0, minus_sign.size(), "-");
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  std::ranges::replace(plain, ',', '.');
  return plain_number(plain);
}

bool may_be_thousands(std::string_view number) {
  if (number.starts_with('-')) number.remove_prefix(1);
  return number.size() == 5 && number[0] != '0' && (number[1] == ',' || number[1] == '.') &&
         parse_number(number);
}

Phrase number_problem(std::string_view text) {
  if (trimmed(text).empty()) return "is empty";
  const bool digits_and_marks = text.find_first_not_of("0123456789+-., ") == std::string_view::npos;
  const bool grouped = digits_and_marks &&
                       std::ranges::count_if(text, [](char c) { return c == '.' || c == ','; }) > 1;
  return phrase(
      grouped ? "{} is not a number; save it without thousands separators" : "{} is not a number",
      excerpt(text));
}

DateOrder parse_date_order(std::string_view word) {
  if (same_name(word, "day-first")) return DateOrder::day_first;
  if (same_name(word, "month-first")) return DateOrder::month_first;
  if (word.empty()) return DateOrder::unstated;
  throw InputError(phrase("{} is neither day-first nor month-first", excerpt(word)));
}

Date parse_date(std::string_view text, DateOrder order) {
  text = trimmed(text).substr(0, 100);
  std::vector<std::string> parts = split(text, "-/., ");
  if (!parts.empty() && leading_number(parts[0].substr(0, 8)) >= 10'000'000) {
    parts = {parts[0].substr(0, 4), parts[0].substr(4, 2), parts[0].substr(6, 2)};
  }
  // Spreadsheets count their days from 1900 or from 1904, and the text does not say which.
  if (parts.size() == 1 && parts[0].size() == 5 && leading_number(parts[0]) > 9999)
    throw InputError(
        phrase("{} is a spreadsheet's count of days; format the column as dates", excerpt(text)));
  parts.resize(3);
  const bool year_first = leading_number(parts[0]) > 999;
  if (year_first) std::swap(parts[0], parts[2]);
  if (month_named(parts[0]) > 0) std::swap(parts[0], parts[1]);
  unsigned day = leading_number(parts[0]);
  unsigned month = std::max(month_named(parts[1]), leading_number(parts[1]));
  const unsigned year = leading_number(parts[2]);
  if (day == 0 || month == 0 || day > 31 || month > 31 || year > 9999)
    throw InputError(phrase("{} is not a date; write it as YYYY-MM-DD", excerpt(text)));
  if (year < 1800) throw InputError(phrase("{} needs a year of four digits", excerpt(text)));
  const bool spelt = year_first || month_named(parts[1]) > 0;
  if (!spelt && order == DateOrder::month_first) std::swap(day, month);
  if (!spelt && order == DateOrder::unstated && text[parts[0].size()] != '.') {
    if (month > 12) std::swap(day, month);
    if (day <= 12 && day != month)
      throw AmbiguousDate(phrase("{} could have the day or the month first; write it as YYYY-MM-DD",
                                 excerpt(text)));
  }
  const Date date{std::chrono::year(static_cast<int>(year)), std::chrono::month(month),
                  std::chrono::day(day)};
  if (!date.ok()) throw InputError(phrase("{} is not in the calendar", excerpt(text)));
  return date;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 40);
  const auto continues_letter = [](unsigned char c) { return (c & 0xC0U) == 0x80; };
  while (length > 0 && length < text.size() && continues_letter(text[length])) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' '; }, '?');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

}  // namespace pftlab
