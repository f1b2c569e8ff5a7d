#pragma once

#include "daq/device/device.hpp"

namespace pftlab::spirometry {

inline Cue blast_out() { return cue_named("blast_out"); }
inline Cue keep_blowing() { return cue_named("keep_blowing"); }
inline Cue breathe_hard() { return cue_named("breathe_hard"); }

}  // namespace pftlab::spirometry
