#pragma once

#include "modules/plethysmography/box_signals.hpp"

namespace pftlab::plethysmography {

/// When the shutter was closed, in seconds from the first sample. From the channel `shutter`, or
/// else from where the mouth's pressure swings without flow.
std::vector<Range> find_occlusions(const Recording& recording, const BoxSignals& box);

/// How long `later` lags behind `reference` during `span`, and how well they then correlate.
struct Lag {
  double time_s = 0;
  double correlation = 0;
};

/// `sign` is that of the relation expected between the two.
Lag find_lag(const Signal& reference, const Signal& later, Range span, double longest_s,
             double sign);

}  // namespace pftlab::plethysmography
