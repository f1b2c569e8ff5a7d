#pragma once

#include "modules/spirometry/forced_trial.hpp"

namespace pftlab::spirometry {

/// One trial for each blow that the recording holds.
std::vector<Trial> analyse_blows(const Recording& recording, const Rules& rules,
                                 const Subject& subject);

/// The part of the recording that is this trial's.
Recording part_for(const Trial& trial, const Recording& recording);

}  // namespace pftlab::spirometry
