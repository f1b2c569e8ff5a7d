#include "apps/services/tables/sheets.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <deque>
#include <orcus/orcus_ods.hpp>
#include <orcus/orcus_xlsx.hpp>
#include <orcus/spreadsheet/import_interface.hpp>
#include <utility>

#include "apps/services/tables/workbook_archive.hpp"
#include "daq/recording/text/limits.hpp"

namespace pftlab {
namespace {

namespace os = orcus::spreadsheet;

constexpr os::range_size_t kSheetSize{1048576, 16384};

/// A small file can ask for a great deal, as by repeating one cell.
struct Allowance {
  std::size_t cells = 0;
  std::size_t bytes = 0;

  void take(std::size_t size) {
    bytes += size;
    if (++cells > limits::kWorkbookCells || bytes > limits::kWorkbookBytes)
      throw Failure(phrase("it holds over {} million cells, or over {} MB of text",
                           limits::kWorkbookCells / 1'000'000,
                           limits::kWorkbookBytes / limits::kMegabyte));
  }
};

class SharedStrings : public os::iface::import_shared_strings {
 public:
  std::size_t append(std::string_view text) override {
    allowance_.take(text.size());
    texts.emplace_back(text);
    return texts.size() - 1;
  }
  std::size_t add(std::string_view text) override { return append(text); }
  void append_segment(std::string_view text) override { segments_ += text; }
  std::size_t commit_segments() override { return append(std::exchange(segments_, "")); }
  void set_segment_font(std::size_t /*font*/) override {}
  void set_segment_bold(bool /*bold*/) override {}
  void set_segment_italic(bool /*italic*/) override {}
  void set_segment_font_name(std::string_view /*name*/) override {}
  void set_segment_font_size(double /*points*/) override {}
  void set_segment_font_color(os::color_elem_t /*alpha*/, os::color_elem_t /*red*/,
                              os::color_elem_t /*green*/, os::color_elem_t /*blue*/) override {}

  std::vector<std::string> texts;

 private:
  Allowance allowance_;
  std::string segments_;
};

class SheetReader : public os::iface::import_sheet, public os::iface::import_formula {
 public:
  SheetReader(std::string_view name, const SharedStrings& strings, Allowance& allowance)
      : sheet{std::string(name)}, strings_(strings), allowance_(allowance) {}

  void set_auto(os::row_t row, os::col_t column, std::string_view text) override {
    add(row, column, std::string(text), false);
  }
  void set_string(os::row_t row, os::col_t column, os::string_id_t id) override {
    add(row, column, strings_.texts.at(id), false);
  }
  // The last two of a double's digits are noise from the spreadsheet's own arithmetic.
  void set_value(os::row_t row, os::col_t column, double value) override {
    add(row, column, fmt::format("{:.15g}", value), true);
  }
  void set_bool(os::row_t row, os::col_t column, bool value) override {
    add(row, column, value ? "TRUE" : "FALSE", false);
  }
  void set_date_time(os::row_t row, os::col_t column, int year, int month, int day, int /*hour*/,
                     int /*minute*/, double /*second*/) override {
    add(row, column, fmt::format("{:04}-{:02}-{:02}", year, month, day), false);
  }
  void fill_down_cells(os::row_t row, os::col_t column, os::row_t count) override {
    const auto same =
        std::find_if(sheet.cells.rbegin(), sheet.cells.rend(), [&](const SheetCell& cell) {
          return std::cmp_equal(cell.row, row) && std::cmp_equal(cell.column, column);
        });
    if (same == sheet.cells.rend()) return;
    const SheetCell cell = *same;
    for (os::row_t below = 1; below <= std::min(count, kSheetSize.rows); ++below)
      add(row + below, column, cell.text, cell.is_number);
  }
  void set_format(os::row_t row, os::col_t column, std::size_t format) override {
    if (!sheet.cells.empty() && std::cmp_equal(sheet.cells.back().row, row) &&
        std::cmp_equal(sheet.cells.back().column, column))
      sheet.cells.back().style = format;
  }
  void set_format(os::row_t /*top*/, os::col_t /*left*/, os::row_t /*bottom*/, os::col_t /*right*/,
                  std::size_t /*format*/) override {}
  os::range_size_t get_sheet_size() const override { return kSheetSize; }

  import_formula* get_formula() override { return this; }
  void set_position(os::row_t row, os::col_t column) override { formula_ = {row, column}; }
  void set_result_string(std::string_view text) override {
    set_auto(formula_.row, formula_.column, text);
  }
  void set_result_value(double value) override { set_value(formula_.row, formula_.column, value); }
  void set_result_bool(bool value) override { set_bool(formula_.row, formula_.column, value); }
  void set_result_empty() override {}
  void set_formula(os::formula_grammar_t /*grammar*/, std::string_view /*formula*/) override {}
  void set_shared_formula_index(std::size_t /*index*/) override {}
  void commit() override {}

  Sheet sheet;

 private:
  void add(os::row_t row, os::col_t column, std::string text, bool is_number) {
    if (text.empty() || row < 0 || row >= kSheetSize.rows || column < 0 ||
        column >= kSheetSize.columns)
      return;
    allowance_.take(text.size());
    sheet.cells.push_back({static_cast<std::size_t>(row), static_cast<std::size_t>(column),
                           std::move(text), is_number});
  }

  const SharedStrings& strings_;
  Allowance& allowance_;
  os::address_t formula_{};
};

/// Of references such as AB12.
class Addresses : public os::iface::import_reference_resolver {
 public:
  os::src_address_t resolve_address(std::string_view text) override {
    os::src_address_t address{0, 0, 0};
    for (const char c : text.substr(0, 12)) {
      if (c >= 'A' && c <= 'Z')
        address.column = std::min(26 * address.column + c - 'A' + 1, 2 * kSheetSize.columns);
      if (c >= '0' && c <= '9')
        address.row = std::min(10 * address.row + c - '0', 2 * kSheetSize.rows);
    }
    return {0, address.row - 1, address.column - 1};
  }
  os::src_range_t resolve_range(std::string_view text) override {
    return {resolve_address(text.substr(0, text.find(':'))),
            resolve_address(text.substr(text.find(':') + 1))};
  }
};

class WorkbookReader : public os::iface::import_factory {
 public:
  os::iface::import_shared_strings* get_shared_strings() override { return &strings_; }
  os::iface::import_reference_resolver* get_reference_resolver(
      os::formula_ref_context_t /*context*/) override {
    return &addresses_;
  }
  os::iface::import_sheet* append_sheet(os::sheet_t /*index*/, std::string_view name) override {
    return &sheets.emplace_back(name, strings_, allowance_);
  }
  os::iface::import_sheet* get_sheet(std::string_view name) override {
    const auto found = std::ranges::find(
        sheets, name, [](const SheetReader& one) -> std::string_view { return one.sheet.name; });
    return found == sheets.end() ? nullptr : &*found;
  }
  os::iface::import_sheet* get_sheet(os::sheet_t index) override {
    return std::cmp_less(index, sheets.size()) && index >= 0 ? &sheets[index] : nullptr;
  }
  void finalize() override {}

  std::deque<SheetReader> sheets;

 private:
  SharedStrings strings_;
  Addresses addresses_;
  Allowance allowance_;
};

}  // namespace

Workbook read_sheets(const std::string& source, const std::string& bytes) {
  WorkbookReader reader;
  Workbook book;
  try {
    const WorkbookArchive archive = prepare_workbook(bytes);
    book.date_styles = archive.date_styles;
    if (archive.counts_from_1904) book.day_zero = std::chrono::year(1904) / 1 / 1;
    if (archive.is_xlsx)
      orcus::orcus_xlsx(&reader).read_stream(archive.bytes);
    else
      orcus::orcus_ods(&reader).read_stream(archive.bytes);
  } catch (const std::exception& problem) {
    throw InputError(source, 0, phrase("cannot be read as a workbook: {}", words_of(problem)));
  }
  for (SheetReader& one : reader.sheets) {
    const auto place = [](const SheetCell& cell) { return std::pair(cell.row, cell.column); };
    if (!std::ranges::is_sorted(one.sheet.cells, {}, place))
      std::ranges::stable_sort(one.sheet.cells, {}, place);
    book.sheets.push_back(std::move(one.sheet));
  }
  return book;
}

}  // namespace pftlab
