#pragma once

#include "daq/recording/recording.hpp"
#include "models/signal/values.hpp"

namespace pftlab::radiographic {

/// TLC from what was measured on two films: by planimetry, with `lung_area`, or by ellipses, with
/// `chest_volume`. Throws InputError for measurements that are missing or cannot be.
Values estimate_from_films(const Recording& recording);

}  // namespace pftlab::radiographic
