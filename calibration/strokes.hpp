#pragma once

#include "daq/recording/recording.hpp"
#include "models/instruments/flow_curve.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// One push or pull of a syringe, in a flow sensor's raw signal.
struct Stroke {
  Range span_s;
  bool expiratory = true;
  std::vector<double> readings;  ///< Less the zero, and positive in the stroke's own direction.
  double period_s = 0;
  Phrase problem;  ///< Why it is left out; empty for a whole stroke.

  double peak_reading() const;
  double volume_L(const FlowCurve& curve) const;
  double peak_L_s(const FlowCurve& curve) const;
};

struct StrokeSeries {
  double zero = 0;
  std::vector<Stroke> strokes;
};

/// From `flow_V`. The zero is the level at which the signal rests between strokes.
StrokeSeries find_strokes(const Recording& recording);

}  // namespace pftlab
