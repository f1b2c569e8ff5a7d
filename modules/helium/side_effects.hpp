#pragma once

#include "modules/helium/rebreathing.hpp"

namespace pftlab::helium {

// What moves the bell or the meter besides dilution. Each is undone only if the recording states
// it.

/// Makes the bell what it would be had its gas kept the warmth and the water of the switch-in
/// (ECSC 1993, 3.5.1.6).
void undo_swelling(Rebreathing& run, const Recording& recording);
/// Puts back the helium that the blood took up (ECSC 1993, B.3).
void undo_uptake(Rebreathing& run, const Recording& recording);

/// That helium, as a share of all that there was, once the meter's readings add up to
/// `exposure_pct_min`.
double dissolved_share(const Circuit& circuit, const Recording& recording, double exposure_pct_min,
                       double now_pct);

/// The lung gas that the blood clears of helium in a minute, or 0 where that has been put back.
double uptake_left_L_min(const Recording& recording);

}  // namespace pftlab::helium
