#pragma once

#include <vector>

namespace pftlab {

/// A flow sensor's reading against the flow through it, in one direction.
struct FlowBranch {
  std::vector<double> coefficients;  ///< Of v, v², v³ and so on, for the size of the reading.
  double highest_reading = 0;        ///< That the strokes reached; 0 if not known.

  /// Beyond the highest reading it goes on in a straight line, since a polynomial would bend away.
  double flow_L_s(double reading) const;
};

struct FlowCurve {
  double zero = 0;
  FlowBranch expiration;
  FlowBranch inspiration;

  static FlowCurve linear(double litres_per_s_per_volt) {
    return {0, {{litres_per_s_per_volt}}, {{litres_per_s_per_volt}}};
  }
  double flow_L_s(double reading) const {
    return reading >= zero ? expiration.flow_L_s(reading - zero)
                           : -inspiration.flow_L_s(zero - reading);
  }
};

}  // namespace pftlab
