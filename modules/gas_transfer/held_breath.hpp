#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab::gas_transfer {

/// The breath of test gas: in from residual volume, held, and out. Times are from the first sample.
struct HeldBreath {
  Signal volume;       ///< At BTPS, rising with expiration.
  double quiet_s = 0;  ///< The expiration before it began.
  double empty_s = 0;
  double zero_s = 0;  ///< Back-extrapolated from the steepest inspiration.
  double full_s = 0;
  double release_s = 0;  ///< The expiration begins.
  double end_s = 0;
  double moved_in_hold_L = 0;

  double inspired_L() const { return volume.at(empty_s) - volume.at(full_s); }
  double expired_L() const { return volume.at(end_s) - volume.at(release_s); }
  /// When this share of the inspired volume is in.
  double time_inspired(double share) const;
  double time_expired(double litres) const;
  /// When the volume first reaches `level_L` on its way from one time to the other.
  double time_at(double level_L, Range span_s) const;
  /// Where Jones and Meade's time begins.
  double hold_start_s() const;
  /// The part in which nothing should move.
  Range still_s() const;
  bool leaks() const;
  /// What was breathed in late, after the lungs had stood still.
  double topped_up_L() const;
};

/// With a `tracer`, it is the first breath that takes it in; otherwise the one held longest.
std::optional<HeldBreath> find_held_breath(const Recording& recording, Signal volume,
                                           const Signal* tracer);

}  // namespace pftlab::gas_transfer
