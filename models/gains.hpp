#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/flow_curve.hpp"

namespace pftlab {

/// What the calibrations in force have found.
struct Gains {
  std::optional<FlowCurve> flow;
  double mouth = 1;
  std::optional<double> box_L_per_kPa;  ///< Of the empty box.
  std::optional<double> box_time_constant_s;

  std::vector<std::string> sources;  ///< The records that these come from.
};

}  // namespace pftlab
