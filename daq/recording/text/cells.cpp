#include "daq/recording/text/cells.hpp"

#include <algorithm>

#include "daq/recording/text/limits.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {

bool Cells::split(std::string_view row, char separator) {
  cells_.clear();
  unquoted_.clear();
  unquoted_.reserve(row.size());
  if (separator == ' ') row = trimmed(row);
  for (std::size_t i = 0; i <= row.size() && size() <= limits::kColumns; ++i) {
    while (i < row.size() && row[i] == ' ') ++i;
    std::size_t start = i;
    const bool quoted = i < row.size() && row[i] == '"';
    if (quoted) {
      start = unquoted_.size();
      for (++i;; ++i) {
        if (i == row.size()) return false;
        if (row[i] == '"' && row.substr(++i, 1) != "\"") break;
        unquoted_ += row[i];
      }
    }
    const std::size_t rest = i;
    while (i < row.size() && row[i] != separator) ++i;
    if (quoted) unquoted_ += row.substr(rest, i - rest);
    cells_.push_back(
        trimmed(quoted ? std::string_view(unquoted_).substr(start) : row.substr(start, i - start)));
  }
  return true;
}

std::size_t Cells::filled() const {
  std::size_t count = size();
  while (count > 0 && cells_[count - 1].empty()) --count;
  return count;
}

void append_csv_cell(std::string& row, std::string_view text) {
  if (text.empty()) return;
  // Spreadsheets pass over blanks and line ends before a formula.
  const char first = text[std::min(text.find_first_not_of(" \t\r\n"), text.size() - 1)];
  const bool formula = (first == '=' || first == '+' || first == '-' || first == '@') &&
                       text.size() > 1 && !parse_number(text);
  const bool quoted = std::ranges::any_of(text, [](char c) {
    return c == ',' || c == '"' || c == '\n' || c == '\r' || c == ';' || c == '\t';
  });
  if (quoted) row += '"';
  if (formula) row += '\'';
  if (!quoted) {
    row += text;
    return;
  }
  for (const char c : text) row.append(c == '"' ? 2 : 1, c);
  row += '"';
}

}  // namespace pftlab
