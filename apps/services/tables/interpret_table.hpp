#pragma once

#include <functional>

#include "apps/services/tables/table_layout.hpp"
#include "models/interpretation/interpretation.hpp"

namespace pftlab {

struct TableOptions {
  TableMapping mapping;
  Reading reading;
  std::optional<VolumeMethod> method;  ///< As the table says if absent, or else the box.
  bool after_bronchodilator = false;
};

struct TableSummary {
  std::size_t rows = 0;
  std::size_t without_pattern = 0;
  std::vector<Phrase> notices;
};

/// Writes the table again as CSV with its predictions and patterns, in pieces, so that memory stays
/// the same however long it is.
TableSummary interpret_table(TextLines lines, const TableOptions& options,
                             const std::function<void(std::string_view)>& write);

}  // namespace pftlab
