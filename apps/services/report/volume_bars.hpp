#pragma once

#include "apps/services/report/plot/bars.hpp"
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// One for each method, then the predicted.
std::vector<VolumeBar> volume_bars(const Study& study);

}  // namespace pftlab
