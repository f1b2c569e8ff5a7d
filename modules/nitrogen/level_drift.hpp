#pragma once

#include <span>

#include "models/physiology/wander.hpp"

namespace pftlab::nitrogen {

/// The drift of the volume over minutes of quiet breaths, weighed against a resting level that
/// wanders by itself. Its error is the standard deviation of what it may be. Needs six breaths.
Drift likeliest_drift(std::span<const Breath> quiet);

}  // namespace pftlab::nitrogen
