#include "daq/recording/text/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kSeparators = "\t;,| ";
constexpr std::size_t kMostTitleRows = 50;
constexpr std::size_t kLongestQuotedRow = 1U << 16U;
constexpr std::size_t kMostQuotedLines = 200;
constexpr std::size_t kEnoughToJudge = 1U << 16U;

/// A spreadsheet pads a comment to the table's width, and may quote it.
std::string without_padding(std::string_view line) {
  line = line.substr(0, line.find_last_not_of("\t;,| ") + 1);
  if (!line.starts_with('"')) return std::string(line);
  Cells cells;
  for (const char separator : kSeparators) {
    if (cells.split(line, separator) && cells[0].find('"') == std::string_view::npos) break;
  }
  return joined({cells.begin(), cells.end()}, " ");
}

/// At its colon, or at the sign of `name = word`. A remark may hold a formula too.
std::size_t end_of_key(std::string_view comment) {
  const std::size_t colon = comment.find(':');
  const std::size_t equals = comment.find('=');
  if (equals >= colon) return colon;
  const std::string_view name = trimmed(comment.substr(1, equals - 1));
  const std::string_view value = trimmed(comment.substr(equals + 1));
  const bool is_formula =
      value.find(' ') != std::string_view::npos && value.find_first_of("0123456789") == 0;
  return name.empty() || name.find(' ') != std::string_view::npos || is_formula ? colon : equals;
}

bool all_numbers(std::string_view line) {
  const auto parts = split(line.substr(0, kEnoughToJudge), "\t;,| \"");
  return !parts.empty() && std::ranges::all_of(parts, [](const std::string& part) {
    return parse_number(part).has_value();
  });
}

struct HeaderGuess {
  char separator = ',';
  std::size_t names = 0;
  std::vector<std::string> columns;
};

HeaderGuess guess_header(std::string_view line, const TableReader::NameTest& is_column_name) {
  HeaderGuess best;
  Cells cells;
  for (const char separator : kSeparators) {
    if (!cells.split(line, separator) || (separator == ' ' && best.names > 0)) continue;
    const std::size_t names = std::ranges::count_if(cells, is_column_name);
    // Where several separators find the same names, the others only split a name in two.
    if (names > best.names)
      best = {separator,
              names,
              {cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(cells.filled())}};
  }
  return best;
}

/// Words parted by blanks may be a title or a remark, so other separators count for more.
bool outranks(const HeaderGuess& later, const HeaderGuess& earlier) {
  const auto rank = [](const HeaderGuess& guess) {
    return std::pair(guess.separator != ' ' && guess.columns.size() > 1, guess.names);
  };
  return rank(later) > rank(earlier);
}

}  // namespace

TableReader::TableReader(TextLines lines, const NameTest& is_column_name, const Phrase& wanted,
                         bool keys_may_do)
    : lines_(std::move(lines)) {
  HeaderGuess header;
  std::size_t rows = 0;
  std::size_t last_text_line = 0;
  std::string last_line;
  std::string line_above;
  for (; rows < kMostTitleRows && next_line_of_data(); ++rows) {
    if (rows == 0 && take_commented_header(is_column_name)) return;
    HeaderGuess guess = guess_header(lines_.line(), is_column_name);
    // A title may hold a column's name too, so a better row of names may still follow.
    const bool data =
        guess.names == 0 && (header.names > 0 || (rows > 0 && all_numbers(lines_.line())));
    if (data || (header.names > 0 && !outranks(guess, header))) {
      lines_.repeat();
      break;
    }
    if (last_text_line == 0 || !all_numbers(lines_.line())) last_text_line = lines_.number();
    line_above = std::exchange(last_line, std::string(lines_.line().substr(0, kEnoughToJudge)));
    header = std::move(guess);
    columns_ = header.columns;
  }
  if (rows == 0 && keys_may_do && keys_.size() > 1 &&
      std::ranges::any_of(keys_, [](const Key& key) { return same_name(key.name, "test"); })) {
    header_line_ = lines_.number();
    return;
  }
  if (rows == 0)
    throw InputError(lines_.source(), std::max<std::size_t>(1, lines_.number()),
                     keys_.empty() ? "the file is empty" : "the file ends before its header row");
  if (header.names == 0)
    throw InputError(lines_.source(), last_text_line, phrase("no header row names {}", wanted));
  if (columns_.size() > limits::kColumns)
    throw InputError(lines_.source(), last_text_line,
                     phrase("there are more than {} columns", limits::kColumns));
  header_line_ = last_text_line;
  separator_ = header.separator;
  if (Cells above; !line_above.empty() && above.split(line_above, separator_))
    titles_.assign(above.begin(), above.end());
}

TableReader::TableReader(TextLines lines, std::vector<std::string> columns)
    : lines_(std::move(lines)), columns_(std::move(columns)) {
  while (next_line_of_data()) {
    if (!all_numbers(lines_.line())) continue;
    const auto fits = [&](char separator) {
      return cells_.split(lines_.line(), separator) && cells_.filled() == columns_.size();
    };
    const auto* separator = std::ranges::find_if(kSeparators, fits);
    if (separator == kSeparators.end())
      throw lines_.error(phrase("expected {} columns: {}", columns_.size(), joined(columns_)));
    separator_ = *separator;
    lines_.repeat();
    return;
  }
  throw InputError(lines_.source(), std::max<std::size_t>(1, lines_.number()),
                   "the file holds no row of numbers");
}

std::optional<std::size_t> TableReader::find_column(std::string_view name) const {
  const auto found = std::ranges::find_if(
      columns_, [&](const std::string& column) { return same_name(column, name); });
  if (found == columns_.end()) return std::nullopt;
  return found - columns_.begin();
}

void TableReader::take_units_row(
    const std::function<std::optional<std::string>(const std::string&, std::string_view)>&
        name_with) {
  if (!next_line_of_data()) return;
  std::vector<std::string> named = columns_;
  Cells units;
  bool holds_units = lines_.line().find_first_of("123456789") == std::string_view::npos &&
                     units.split(lines_.line(), separator_);
  for (std::size_t k = 0; holds_units && k < named.size(); ++k) {
    const auto name = units[k].empty() ? named[k] : name_with(named[k], units[k]);
    holds_units = name.has_value();
    named[k] = name.value_or("");
  }
  if (holds_units)
    columns_ = named;
  else
    lines_.repeat();
}

/// numpy writes its header as a comment, and a first column may be called #.
bool TableReader::take_commented_header(const NameTest& is_column_name) {
  if (last_remark_.empty() || guess_header(lines_.line(), is_column_name).names > 0) return false;
  const bool is_a_name = last_remark_.find_first_of("\t;,|") == 1 || last_remark_.starts_with('"');
  const HeaderGuess header =
      guess_header(is_a_name ? last_remark_ : last_remark_.substr(1), is_column_name);
  if (header.names == 0 || !cells_.split(lines_.line(), header.separator) ||
      cells_.filled() > header.columns.size() ||
      (header.separator == ' ' && cells_.filled() != header.columns.size()) ||
      lines_.line().find_first_of("0123456789") == std::string_view::npos)
    return false;
  columns_ = header.columns;
  separator_ = header.separator;
  header_line_ = lines_.number() - 1;
  lines_.repeat();
  return true;
}

/// A cell that is only a quotation mark means "as above", and opens no quotation.
bool TableReader::split_with_dittos() {
  std::string row;
  std::size_t dittos = 0;
  for (const auto part : std::views::split(lines_.line(), separator_)) {
    const std::string_view cell(part.begin(), part.end());
    dittos += trimmed(cell) == "\"" ? 1 : 0;
    row.append(trimmed(cell) == "\"" ? R"("""")" : cell) += separator_;
  }
  if (dittos == 0) return false;
  row.pop_back();
  joined_lines_ = std::move(row);
  if (cells_.split(joined_lines_, separator_) && cells_.size() >= columns_.size() &&
      cells_.filled() <= columns_.size())
    return true;
  joined_lines_.clear();
  return false;
}

bool TableReader::take_comment(std::string_view line) {
  if (!line.starts_with('#') && !line.starts_with("\"#")) return false;
  const std::string comment = without_padding(line);
  const std::size_t colon = end_of_key(comment);
  // A row of data may begin with an identifier such as #12, or a spreadsheet's #DIV/0!.
  if (!columns_.empty() && comment.size() > 1 && comment[1] != ' ') return false;
  // So may one whose id is "# 7", which its cells give away.
  if (Cells cells; columns_.size() > 1 && separator_ != ' ' && cells.split(line, separator_) &&
                   cells.filled() > 1 && cells[0].size() < 12 &&
                   parse_number(trimmed(cells[0].substr(1))))
    return false;
  if (colon == std::string::npos && columns_.empty()) last_remark_ = line.substr(0, kEnoughToJudge);
  if (colon == std::string::npos) return true;
  key_bytes_ += comment.size();
  if (keys_.size() == limits::kKeys || key_bytes_ > limits::kSettingsBytes)
    throw lines_.error(
        phrase("there are more than {} keys, or more than 1 MB of them", limits::kKeys));
  std::string_view value = std::string_view(comment).substr(colon + 1);
  value = value.substr(std::min(value.find_first_not_of("\t;, "), value.size()));
  keys_.push_back({std::string(trimmed(std::string_view(comment).substr(1, colon - 1))),
                   std::string(trimmed(value)), lines_.number()});
  return true;
}

bool TableReader::next_line_of_data() {
  while (lines_.next()) {
    const std::string_view line = trimmed(lines_.line());
    if (line.find_first_not_of("\t;,| \"`") != std::string_view::npos && !take_comment(line))
      return true;
  }
  return false;
}

std::optional<std::string_view> TableReader::next_text() {
  if (!next_line_of_data()) return std::nullopt;
  if (lines_.line().find('"') == std::string_view::npos) return lines_.line();
  lines_.repeat();
  next_row();
  return joined_lines_.empty() ? lines_.line() : joined_lines_;
}

bool TableReader::next_row() {
  if (!next_line_of_data()) return false;
  joined_lines_.clear();
  if (lines_.line().find('"') != std::string_view::npos && split_with_dittos()) return true;
  if (cells_.split(lines_.line(), separator_)) return true;
  const std::size_t opened = lines_.number();
  joined_lines_ = lines_.line();
  while (joined_lines_.size() < kLongestQuotedRow && lines_.number() - opened < kMostQuotedLines &&
         lines_.next()) {
    joined_lines_.append("\n").append(lines_.line());
    if (lines_.line().find('"') != std::string_view::npos &&
        cells_.split(joined_lines_, separator_))
      return true;
  }
  throw InputError(lines_.source(), opened, "a quotation mark is never closed");
}

double TableReader::number(std::size_t column) {
  const std::string_view text = cell(column);
  const auto value = parse_number(text);
  if (!value) throw lines_.error(phrase("{} {}", columns_.at(column), number_problem(text)));
  for (const char mark : text) {
    if (mark != '.' && mark != ',') continue;
    if (decimal_mark_ == 0) decimal_mark_ = mark;
    if (mark == decimal_mark_) break;
    throw lines_.error(phrase("{} {} is ambiguous: earlier numbers have '{}' as their decimal mark",
                              columns_.at(column), excerpt(text), decimal_mark_));
  }
  return *value;
}

}  // namespace pftlab
