#pragma once

#include "models/study/trial.hpp"

namespace pftlab {

/// Such a finding tells how a trial came about. It has no place on the curve, and coaches no one.
inline bool is_for_the_record(const Finding& finding) {
  return finding.id == "edited" || finding.id == "too_soon" || finding.id == "short_wait" ||
         finding.id == "rejected_on_device" || finding.id == "lost_frames" ||
         finding.id == "low_saturation";
}

}  // namespace pftlab
