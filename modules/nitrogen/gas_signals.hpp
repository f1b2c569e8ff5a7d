#pragma once

#include "daq/recording/recording.hpp"
#include "models/physiology/breaths.hpp"

namespace pftlab::nitrogen {

/// Breathing at BTPS with its nitrogen, aligned in time. Volume rises with expiration.
struct GasSignals {
  Signal flow;
  Signal volume;
  Signal n2_pct;
  double dead_space_L = 0;                  ///< From the lips to the sampling point.
  std::optional<double> post_dead_space_L;  ///< From there to the oxygen.
  double delay_s = 0;                       ///< Of the slowest gas.
  std::string delay_key;                    ///< That states it.

  /// The gas of the recording's last moments never reached the analyser.
  double known_until_s() const { return std::max(0.0, flow.duration_s() - delay_s); }
  /// When the volume first lies `litres` from `from`, or else the time of `to`.
  double time_beyond(const Turn& from, const Turn& to, double litres) const;
  /// The mean over that part of the way between two turns which lies within `litres` of the first.
  double mean_pct(const Turn& from, const Turn& to, Range litres) const;
  /// From 95 to 98 % of an expiration of this size (Robinson et al., Eur Respir J 2013;41:507).
  double end_tidal_pct(const Turn& full, const Turn& end, double expired_L) const;
  /// Late in an inspiration, but clear of the turn, where a small error of alignment would show.
  double end_inspired_pct(const Turn& start, const Turn& full) const;
  /// What left the lungs less what entered them.
  double net_nitrogen_L(double from_s, double to_s) const;
};

/// From a nitrogen analyser, or from O2 and CO2. Throws InputError for a bad column or key.
GasSignals read_gas_signals(const Recording& recording);

/// Throws InputError if the stated delay is longer than a breath.
void check_delay(const Recording& recording, const GasSignals& mouth, double breath_s);

}  // namespace pftlab::nitrogen
