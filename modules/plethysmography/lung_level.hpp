#pragma once

#include "models/physiology/breathing.hpp"
#include "models/physiology/breaths.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::plethysmography {

/// Where the lung stood before, during and after one occlusion, from the air that passed the mouth.
struct LungLevel {
  std::vector<Breath> quiet;
  std::optional<RestingLevel> resting;
  double rest_L = 0;             ///< The level from which the shutter's manoeuvre set out.
  double last_rate_per_min = 0;  ///< Of the breaths just before it, but for panting.
  double shutter_above_rest_L = 0;
  double step_L = 0;           ///< Measured while the shutter was closed, and taken out.
  double drift_L = 0;          ///< Over the quiet breaths, and taken out.
  double zero_error_L_s = 0;   ///< The standard error left in the flow's zero.
  double imbalance_error = 0;  ///< The same in the drift, as a share of the air that moves.
  /// How much emptier the lung seems in the quiet breaths after the manoeuvre, if that is beyond
  /// this person's wander. It is taken out.
  std::optional<double> shift_L;
  Manoeuvre linked;
};

/// Corrects `breathing` too. `span` is the part of the recording that belongs to this occlusion.
LungLevel follow_lung_level(Spirogram& breathing, Range span, Range occlusion);

}  // namespace pftlab::plethysmography
