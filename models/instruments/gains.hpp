#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/instruments/flow_curve.hpp"
#include "models/signal/values.hpp"

namespace pftlab {

/// What the calibrations in force have found.
struct Gains {
  std::optional<FlowCurve> flow;
  double mouth = 1;

  std::vector<std::string> sources;  ///< The records that these come from.
  Values settings;  ///< All that they found, by name, as a plugin's own calibration needs it.
};

}  // namespace pftlab
