#pragma once

#include "apps/services/tables/table_layout.hpp"

namespace pftlab {

struct TableChoice {
  std::string encoding;  ///< Of a text file.
  std::string sheet;     ///< Of a workbook. If empty, the first that holds a table of results.
};

/// A text file as it is, or a sheet of an .xlsx or .ods workbook as text with the same rows. It
/// adds to `notices` which sheet that is.
TextLines open_table(const std::filesystem::path& path, const TableChoice& choice = {},
                     const TableMapping& mapping = {}, std::vector<Phrase>* notices = nullptr);

}  // namespace pftlab
