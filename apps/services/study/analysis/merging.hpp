#pragma once

#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// Adds a test's values and grades to those of its stage. Where two tests give one index, the
/// first keeps it, so sections must come in the order of the tests.
void merge(Measurements& measured, const Section& section);

}  // namespace pftlab
