#include "apps/services/tables/workbook.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <fstream>
#include <set>

#include "apps/services/tables/sheets.hpp"
#include "models/signal/range.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kHeaderRows = 50;
constexpr Range kSerialDays{367, 80000};

/// Empty for any other file.
std::string bytes_of_workbook(const std::filesystem::path& path) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return {};
  std::ifstream file(path, std::ios::binary);
  std::string bytes(4, '\0');
  if (!file.read(bytes.data(), 4) || bytes != "PK\x03\x04") return {};
  if (file_size(path) > limits::kDocumentBytes) throw too_large(path, limits::kDocumentBytes);
  bytes.append(std::istreambuf_iterator(file), {});
  return bytes;
}

void append_quoted(std::string& text, std::string_view cell) {
  text += '"';
  for (const char c : cell)
    text.append(c == '"' ? 2 : 1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  text += '"';
}

/// With tabs. A date is a number of days, which its style or its column's name tells.
std::string text_of(const Sheet& sheet, const Workbook& book, const TableMapping& mapping) {
  std::string text;
  std::set<std::size_t> dates;
  SheetCell at;
  for (const SheetCell& cell : sheet.cells) {
    if (cell.row > at.row) at.column = 0;
    text.append(cell.row - std::exchange(at.row, cell.row), '\n');
    text.append(cell.column - std::exchange(at.column, cell.column), '\t');
    if (text.size() > limits::kWorkbookBytes) throw too_large(sheet.name, limits::kWorkbookBytes);
    const auto header = cell.is_number || cell.row > sheet.cells.front().row + kHeaderRows
                            ? std::nullopt
                            : mapping.header_of(cell.text);
    if (header && (header->fact == Fact::birth_date || header->fact == Fact::test_date))
      dates.insert(cell.column);
    const double days =
        cell.is_number && (dates.contains(cell.column) || book.date_styles.contains(cell.style))
            ? parse_number(cell.text).value_or(0)
            : 0;
    if (kSerialDays.holds(days))
      text += to_string(Date(book.day_zero + std::chrono::days(static_cast<int>(days))));
    else if (std::ranges::any_of(cell.text, [](unsigned char c) {
               return c == '"' || c == ',' || c == ';' || c < ' ';
             }))
      append_quoted(text, cell.text);
    else
      text += cell.text;
  }
  return text + '\n';
}

/// A table that is passed over for a fault gets a notice.
bool holds_results(const Sheet& sheet, const std::string& text, const TableMapping& mapping,
                   std::vector<Phrase>* notices) {
  bool has_table = false;
  try {
    TableReader reader = open_people(TextLines::from_text("sheet " + excerpt(sheet.name),
                                                          text.substr(0, limits::kSettingsBytes)),
                                     mapping);
    has_table = reader.columns().size() > 1;
    return has_table && !TableLayout(reader, mapping).indices().empty() && reader.next_row();
  } catch (const InputError& problem) {
    if (has_table && notices != nullptr)
      notices->push_back(phrase("Passed over: {}.", words_of(problem)));
    return false;
  }
}

}  // namespace

TextLines open_table(const std::filesystem::path& path, const TableChoice& choice,
                     const TableMapping& mapping, std::vector<Phrase>* notices) {
  const std::string bytes = bytes_of_workbook(path);
  if (bytes.empty() && !choice.sheet.empty())
    throw InputError(path, 0, "is not a workbook, so it has no sheet to choose");
  if (bytes.empty()) return TextLines::open(path, choice.encoding);

  const Workbook book = read_sheets(path, bytes);
  std::vector<std::string> names(book.sheets.size());
  std::ranges::transform(book.sheets, names.begin(),
                         [](const Sheet& sheet) { return excerpt(sheet.name); });
  for (const Sheet& sheet : book.sheets) {
    if (!choice.sheet.empty() && !same_name(sheet.name, choice.sheet)) continue;
    const std::string text = text_of(sheet, book, mapping);
    if (choice.sheet.empty() && book.sheets.size() > 1 &&
        !holds_results(sheet, text, mapping, notices))
      continue;
    if (notices != nullptr && book.sheets.size() > 1)
      notices->push_back(phrase("The sheet {} is read, of {}; --sheet chooses another.",
                                excerpt(sheet.name), joined(names)));
    return TextLines::from_text(worded("{}, sheet {}", path.string(), excerpt(sheet.name)), text);
  }
  throw InputError(path, 0,
                   phrase("has no sheet {}; there are {}",
                          choice.sheet.empty() ? "with a table of results" : excerpt(choice.sheet),
                          joined(names)));
}

}  // namespace pftlab
