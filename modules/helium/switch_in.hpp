#pragma once

#include <optional>

#include "daq/recording/recording.hpp"

namespace pftlab::helium {

/// When the patient was on the circuit: by the column `tap`, or else by the bell's movement.
std::optional<Range> time_on_circuit(const Recording& recording);

/// By this key a reader moves the switch-in from where it was found.

}  // namespace pftlab::helium
