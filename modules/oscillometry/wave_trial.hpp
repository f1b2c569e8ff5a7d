#pragma once

#include "daq/recording/recording.hpp"
#include "models/study/trial.hpp"
#include "modules/api/context.hpp"

namespace pftlab::oscillometry {

Trial analyse_waves(const Recording& recording, const Subject& subject);

}  // namespace pftlab::oscillometry
