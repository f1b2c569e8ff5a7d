#pragma once

#include "models/study/plot.hpp"
#include "modules/plethysmography/box_signals.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::plethysmography {

struct PantLimits {
  double acceptable_Hz = 0;
  double usable_Hz = 0;
};

/// One cycle of effort against the shutter.
struct Pant {
  Range span;
  double gas_volume = 0;  ///< Its own slope.
  const Fault* fault = nullptr;
  bool fitted = false;
  std::vector<Point> loop;  ///< Mouth pressure against shift volume, without drift.

  double frequency_Hz() const { return 1 / (span.to - span.from); }
};

/// Boyle's law fitted to the sound pants, or to what there is if none are sound.
struct Panting {
  std::vector<Pant> pants;
  double gas_volume = 0;  ///< In the unit of the shift, with the apparatus's dead space.
  double standard_error = 0;
  double r_squared = 0;
  double frequency_Hz = 0;
  double box_lag_s = 0;    ///< Behind the mouth, as found.
  bool realigned = false;  ///< The lag was too long for a lung's, and was taken out.
};

/// `dropped` numbers the pants, from 1, that the operator has set aside.
Panting fit_panting(const Recording& recording, const BoxSignals& box, Range occlusion,
                    PantLimits limits, const std::vector<std::size_t>& dropped);

// Why a pant is left out.
inline constexpr Fault kClipped{"clipping", Status::rejected,
                                "The pressure went beyond the sensor's range: pant more gently."};
inline constexpr Fault kGlottis{
    "glottic_closure", Status::rejected,
    "The chest moved but the mouth's pressure did not follow: keep the throat open while panting."};
inline constexpr Fault kForceful{"forceful_panting", Status::rejected,
                                 "The efforts were too hard: pant gently, at about 1 kPa."};
inline constexpr Fault kFastPanting{"fast_panting", Status::rejected,
                                    "The panting was too fast: aim at 30 to 60 a minute."};
inline constexpr Fault kOpenLoop{"open_loop", Status::rejected,
                                 "The loops are open: hold the cheeks firmly and seal the lips, or "
                                 "state mouth_delay_s if that channel lags."};
inline constexpr Fault kCrooked{
    "nonlinear_loop", Status::rejected,
    "The loops are not straight: pant evenly, with the throat open and the body still."};
inline constexpr Fault kHeavyDrift{
    "heavy_drift", Status::rejected,
    "The box drifted more than the panting moved it: let it settle, and check the door."};
inline constexpr Fault kDropped{"dropped", Status::acceptable, ""};

}  // namespace pftlab::plethysmography
