#pragma once

#include <span>
#include "models/physiology/uneven_lung.hpp"
#include "models/study/trial.hpp"
#include "modules/api/section.hpp"

namespace pftlab {

// FRC and TLC of the whole lung, beside those of a gas that may not have reached all of it.

/// Whether a reading misses so much that it is only a lower bound.
bool is_unmixed(double shortfall_L, double frc_L);

/// Gives the trial `FRC_whole` and `TLC_whole`, once it has its volumes and their margins.
void add_whole_lung(Trial& trial, Estimate shortfall_L, bool is_obstructed = false);

/// Likewise for the result, from the trials that make up its FRC.
void summarise_whole_lung(TestResult& result, std::span<const Trial* const> chosen);

void add_whole_lung_rows(SectionInfo& section);

}  // namespace pftlab
