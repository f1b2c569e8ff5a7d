#pragma once

#include <set>
#include <string>

namespace pftlab {

/// A workbook's archive in the form that orcus reads, with what orcus does not tell.
struct WorkbookArchive {
  std::string bytes;
  bool is_xlsx = false;
  bool counts_from_1904 = false;
  std::set<std::size_t> date_styles{};  ///< Of cells whose number is shown as a date.
};

/// Throws if the archive is damaged, is no workbook, or would unpack to more than the limit.
WorkbookArchive prepare_workbook(const std::string& bytes);

}  // namespace pftlab
