#pragma once

#include "daq/recording/recording.hpp"
#include "models/study/trial.hpp"

namespace pftlab::nitrogen {

/// Judged on FRC, and on VC for the linked manoeuvre. `to_one_pct` takes the FRC where N2 ends
/// under 1 % (ECSC 1993, 3.7.3.1).
Trial analyse_washout(const Recording& recording, bool to_one_pct = false);

}  // namespace pftlab::nitrogen
