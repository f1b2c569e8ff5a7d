#pragma once

#include <optional>
#include <vector>

#include "daq/recording/recording.hpp"
#include "models/physiology/breathing.hpp"
#include "models/physiology/wander.hpp"
#include "modules/helium/circuit.hpp"

namespace pftlab::helium {

constexpr double kEquilibriumSpan_s = 30;
constexpr double kEquilibriumChange_pct = 0.02;  // ECSC 1993, 3.7.1; ERS/ATS 2023
/// Uneven breaths make the change stray by up to this factor.
constexpr double kHovering = 1.5;

/// The time on the circuit, thinned to what breathing needs. Times count from the recording's
/// start, and volumes are as the bell measures them.
struct Rebreathing {
  Circuit circuit;
  Signal bell;                       ///< Above its level at switch-in.
  Signal helium;                     ///< Corrected for the meter.
  Signal gas;                        ///< All that helium has spread through, each second.
  std::optional<double> supply_L_s;  ///< Of oxygen.
  double switch_in_s = 0;
  double reading_s = 0;  ///< The end of quiet breathing, when helium is read.
  std::optional<Breathing> breathing;
  std::vector<Breath> quiet;        ///< Up to the reading.
  std::vector<Breath> later_quiet;  ///< Between the linked manoeuvres.
  /// Of the last three minutes before the reading. Its slope is the surplus of oxygen: the part of
  /// `bell_drift` that helium confirms. The rest is the patient's own wander.
  std::optional<RestingLevel> level;
  Drift bell_drift;
  double gas_slope_L_s = 0;  ///< Over the last minute before the reading.
  double ripple_pct = 0;     ///< Of helium about a smooth curve, as when oxygen comes in fits.
  std::optional<double> division_pct;  ///< Of a meter that was read by eye.
  double uptake_L_min =
      0;  ///< The lung gas that the blood clears of helium, unless that is undone.

  /// The mean of the seconds up to `time_s`, as it would be had oxygen matched the uptake.
  double balanced_pct(double time_s) const;
  /// The fall of `balanced_pct` over the span that ends at `time_s`.
  double fall_pct(double time_s, double span_s = kEquilibriumSpan_s) const {
    return balanced_pct(time_s - span_s) - balanced_pct(time_s);
  }
  /// How much of such a fall the ripple and an unseen surplus of oxygen can explain.
  double doubt_pct(double span_s) const;
  /// The standard error of the surplus.
  double surplus_error_L_s() const;
  /// From the reading as it stands: the curve is never extrapolated.
  std::optional<double> frc_L() const;
  /// Since switch-in. Nothing if helium was still changing at the reading.
  std::optional<double> equilibration_s() const;
};

/// Nothing if the patient was never switched in. While `unfinished`, no breath is taken for a
/// linked manoeuvre.
std::optional<Rebreathing> read_rebreathing(const Recording& recording, bool unfinished = false);

}  // namespace pftlab::helium
