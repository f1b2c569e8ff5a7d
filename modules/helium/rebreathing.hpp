#pragma once

#include "models/breaths.hpp"
#include "modules/helium/circuit.hpp"

namespace pftlab::helium {

constexpr double kEquilibriumSpan_s = 30;
constexpr double kEquilibriumChange_pct = 0.02;  // ECSC 1993, 3.7.1; ERS/ATS 2023

/// The time on the circuit, thinned to what breathing needs. Times count from the recording's
/// start.
struct Rebreathing {
  Circuit circuit;
  Signal bell;                       ///< Above its level at switch-in.
  Signal helium;                     ///< Corrected for the meter.
  std::optional<double> supply_L_s;  ///< Of oxygen, as the bell measures it.
  double switch_in_s = 0;
  double reading_s = 0;  ///< The end of quiet breathing, when helium is read.
  std::vector<Turn> turns;
  std::vector<Breath> quiet;          ///< Up to the reading.
  std::vector<Breath> later_quiet;    ///< Between the linked manoeuvres.
  std::optional<RestingLevel> level;  ///< Of the last two minutes before the reading.

  /// The mean of the seconds up to `time_s`, as it would be had oxygen matched the uptake.
  double balanced_pct(double time_s) const;
  /// The fall of `balanced_pct` over the span that ends at `time_s`.
  double fall_pct(double time_s, double span_s = kEquilibriumSpan_s) const {
    return balanced_pct(time_s - span_s) - balanced_pct(time_s);
  }
  /// From the reading as it stands: the curve is never extrapolated.
  std::optional<double> frc_L() const;
  /// Since switch-in. Nothing if helium was still changing at the reading.
  std::optional<double> equilibration_s() const;
};

/// Nothing if the patient was never switched in.
std::optional<Rebreathing> read_rebreathing(const Recording& recording);

}  // namespace pftlab::helium
