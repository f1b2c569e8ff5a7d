#pragma once

#include "apps/services/exchange/imports/found_visit.hpp"

namespace pftlab {

/// One visit in each row; or one value in each, as pftlab's own CSV has it.
void read_result_table(const std::filesystem::path& file, const ReadingOfFiles& reading,
                       const Findings& findings);

}  // namespace pftlab
