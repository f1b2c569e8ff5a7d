#pragma once

#include "daq/recording/recording.hpp"
#include "models/signal/values.hpp"

namespace pftlab::gas_transfer {

/// Gives typed values in both units, and KCO from TLCO and VA. Throws InputError if they rule each
/// other out.
void complete_units(Values& typed, const Recording& recording);

}  // namespace pftlab::gas_transfer
