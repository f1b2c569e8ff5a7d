#pragma once

#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// Writes the interpretation of a study that has been analysed and checked.
void write_draft(Study& study, const Registry& registry);

}  // namespace pftlab
