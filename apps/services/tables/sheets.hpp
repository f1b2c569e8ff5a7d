#pragma once

#include <set>
#include <string>
#include <vector>

#include "models/study/subject.hpp"

namespace pftlab {

struct SheetCell {
  std::size_t row = 0;  ///< From 0, as is `column`.
  std::size_t column = 0;
  std::string text;
  bool is_number = false;
  std::size_t style = 0;
};

struct Sheet {
  std::string name;
  std::vector<SheetCell> cells;  ///< Those that are not empty, row by row.
};

struct Workbook {
  std::vector<Sheet> sheets;
  std::set<std::size_t> date_styles;
  std::chrono::sys_days day_zero = Date(std::chrono::year(1899), std::chrono::December,
                                        std::chrono::day(30));  ///< Of serial dates.
};

/// From the bytes of an .xlsx or .ods file. A formula gives the value that it was saved with.
Workbook read_sheets(const std::string& source, const std::string& bytes);

}  // namespace pftlab
