#pragma once

#include "models/physiology/breaths.hpp"
#include "models/signal/values.hpp"
#include "models/study/plot.hpp"
#include "modules/plethysmography/box_signals.hpp"

namespace pftlab::plethysmography {

/// Specific resistances in kPa s, from quiet breathing (Criée et al., Respir Med 2011;105:959).
struct Resistance {
  double effective = 0;
  double total = 0;
  double at_half_litre = 0;
  std::vector<Point> loops;  ///< Flow against the shift volume that resistance causes.
};

/// Nothing for under two breaths, or if the shift does not follow the flow.
std::optional<Resistance> measure_resistance(const BoxSignals& box, std::span<const Breath> quiet);

/// From sRaw and VT: sGaw, and with an FRC also Raw and Gaw at FRC + VT/2.
void derive_resistances(Values& values, std::optional<double> tidal_volume_L);

}  // namespace pftlab::plethysmography
