#pragma once

#include "modules/spirometry/rules.hpp"

namespace pftlab::spirometry {

/// Judges the blows against each other, then selects, grades and says what comes next.
/// `recordings` are read only for an envelope curve.
void summarise_blows(TestResult& result, std::span<const Recording> recordings, const Rules& rules,
                     const StudyContext& context);

}  // namespace pftlab::spirometry
