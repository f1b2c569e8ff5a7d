#include "models/instruments/flow_curve.hpp"

#include <algorithm>

namespace pftlab {

double FlowBranch::flow_L_s(double reading) const {
  const double inside = highest_reading > 0 ? std::min(reading, highest_reading) : reading;
  double flow = 0;
  double slope = 0;
  double power = 1;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    slope += (k + 1) * coefficients[k] * power;
    power *= inside;
    flow += coefficients[k] * power;
  }
  return flow + slope * (reading - inside);
}

}  // namespace pftlab
