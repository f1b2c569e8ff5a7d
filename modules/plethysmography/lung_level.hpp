#pragma once

#include "models/breaths.hpp"
#include "models/subdivisions.hpp"
#include "modules/api/spirogram.hpp"

namespace pftlab::plethysmography {

/// Where the lung stood before, during and after one occlusion, from the air that passed the mouth.
struct LungLevel {
  std::vector<Breath> quiet;
  std::optional<RestingLevel> resting;
  double shutter_above_rest_L = 0;
  double step_L = 0;          ///< Measured while the shutter was closed, and taken out.
  double drift_L = 0;         ///< Over the quiet breaths, and taken out.
  double zero_error_L_s = 0;  ///< The standard error left in the flow's zero.
  Subdivisions linked;
};

/// Corrects `breathing` too. `span` is the part of the recording that belongs to this occlusion.
LungLevel follow_lung_level(Spirogram& breathing, Range span, Range occlusion);

}  // namespace pftlab::plethysmography
