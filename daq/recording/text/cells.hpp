#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pftlab {

/// One row split as RFC 4180 describes, with each cell trimmed.
class Cells {
 public:
  /// A blank as `separator` stands for any run of blanks. False if a quote is left open.
  /// It stops one cell beyond the limit of columns. The cells point into `row`, and into this
  /// object.
  bool split(std::string_view row, char separator);

  std::size_t size() const { return cells_.size(); }
  /// Empty beyond the last.
  std::string_view operator[](std::size_t index) const {
    return index < size() ? cells_[index] : std::string_view();
  }
  /// The count without empty cells at the end.
  std::size_t filled() const;
  auto begin() const { return cells_.begin(); }
  auto end() const { return cells_.end(); }

 private:
  std::vector<std::string_view> cells_;
  std::string unquoted_;
};

/// Appends `text` as one CSV cell that a spreadsheet will not take for a formula.
void append_csv_cell(std::string& row, std::string_view text);

}  // namespace pftlab
