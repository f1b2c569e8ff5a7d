#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::steps {

// Steps on the closed circuit. What a rig cannot drive, the operator is asked for.

/// A dose is measured by the bell.
bool can_dose(const DeviceInfo& device, Output valve);
Step by_hand(std::string phase, Phrase text, Prompt prompt);
Step by_valve(std::string phase, Phrase text, Phrase if_too_long, CircuitTask task);

Step flush(const DeviceInfo& device);
/// Clears the circuit between patients, for `minutes`.
Procedure flush_and_dry(double minutes);

}  // namespace pftlab::steps
