#pragma once

#include "daq/recording/recording.hpp"
#include "models/study/trial.hpp"

namespace pftlab::helium {

/// One dilution: FRC, the linked volumes, and what went wrong.
Trial analyse_dilution(const Recording& recording, std::optional<bool> obstruction = {});

}  // namespace pftlab::helium
