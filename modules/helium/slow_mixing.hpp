#pragma once

#include <optional>
#include "models/physiology/mixing.hpp"
#include "modules/helium/rebreathing.hpp"

namespace pftlab::helium {

/// What a lung of uneven units says of the curve so far. Nothing while it is too short.
std::optional<CircuitMixing> mixing_of(const Rebreathing& run);

/// Whether helium falls faster than such a lung and the blood can make it.
bool falls_beyond_mixing(const Rebreathing& run);

/// From the reading until the standard's equilibrium. Nothing if that is not in sight.
std::optional<double> time_to_equilibrium_s(const Rebreathing& run, const CircuitMixing& mixing);

}  // namespace pftlab::helium
