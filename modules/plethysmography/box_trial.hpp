#pragma once

#include "modules/api/test.hpp"
#include "modules/plethysmography/panting.hpp"
#include "modules/plethysmography/resistance.hpp"

namespace pftlab::plethysmography {

/// One occlusion with the breathing around it, and the loops behind its numbers.
struct BoxTrial {
  Trial trial;
  Panting panting;
  std::optional<Resistance> resistance;
  std::vector<Point> spirogram;
  bool shift_in_litres = true;
};

/// One for each occlusion, or one that says there is none.
std::vector<BoxTrial> analyse_box(const Recording& recording, const Request& request);

}  // namespace pftlab::plethysmography
