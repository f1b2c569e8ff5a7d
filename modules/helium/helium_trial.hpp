#pragma once

#include "daq/recording.hpp"
#include "models/trial.hpp"

namespace pftlab::helium {

/// One dilution: FRC, the linked volumes, and what went wrong.
Trial analyse_dilution(const Recording& recording);

}  // namespace pftlab::helium
