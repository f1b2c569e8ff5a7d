#pragma once

#include <functional>
#include <optional>

#include "daq/recording/text/cells.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "models/study/facts.hpp"

namespace pftlab {

/// Streams a table as people save it: commas, semicolons, tabs or blanks, decimal commas, quotes,
/// title rows and empty rows.
class TableReader {
 public:
  using NameTest = std::function<bool(std::string_view)>;

  /// The header is the first row with a cell that `is_column_name` accepts. `wanted` names such
  /// columns, for the message if there is none. With `keys_may_do`, a file that holds only the key
  /// `test` and further keys is read too, and has no columns.
  TableReader(TextLines lines, const NameTest& is_column_name, const Phrase& wanted = "the columns",
              bool keys_may_do = false);
  /// For a file without a header.
  TableReader(TextLines lines, std::vector<std::string> columns);

  const std::vector<std::string>& columns() const { return columns_; }
  std::optional<std::size_t> find_column(std::string_view name) const;
  /// If the first row holds only units, `name_with` gives each header its own, or nothing for a
  /// word that is no unit.
  void take_units_row(const std::function<std::optional<std::string>(
                          const std::string& header, std::string_view unit)>& name_with);
  /// The cells of the row above the header, if there is one.
  const std::vector<std::string>& titles() const { return titles_; }
  std::size_t header_line() const { return header_line_; }
  /// Those read so far.
  const std::vector<Key>& keys() const { return keys_; }

  /// Skips empty rows and comments. False at the end.
  bool next_row();
  /// Likewise, but leaves it to the caller to split the row at `separator`.
  std::optional<std::string_view> next_text();
  char separator() const { return separator_; }
  const Cells& cells() const { return cells_; }
  std::string_view cell(std::size_t column) const { return cells_[column]; }
  /// Throws InputError for what is no number, or has another decimal mark than those before.
  double number(std::size_t column);

  const TextLines& lines() const { return lines_; }

 private:
  bool next_line_of_data();
  bool take_comment(std::string_view line);
  bool take_commented_header(const NameTest& is_column_name);
  bool split_with_dittos();

  TextLines lines_;
  char separator_ = ',';
  char decimal_mark_ = 0;
  std::vector<std::string> columns_;
  std::vector<std::string> titles_;
  std::size_t header_line_ = 0;
  std::vector<Key> keys_;
  std::size_t key_bytes_ = 0;
  Cells cells_;
  std::string joined_lines_;
  std::string last_remark_;  ///< Before the header.
};

}  // namespace pftlab
