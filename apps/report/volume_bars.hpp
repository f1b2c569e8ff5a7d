#pragma once

#include "apps/plot/bars.hpp"
#include "apps/study/study.hpp"

namespace pftlab {

/// One for each method, then the predicted.
std::vector<VolumeBar> volume_bars(const Study& study);

}  // namespace pftlab
