#pragma once

#include "modules/api/trace.hpp"

namespace pftlab::spirometry {

/// The flow-volume loop, then the volume-time curve. Both start again when the blast begins.
std::vector<Trace> forced_traces(const StudyContext& context);

/// The best FVC so far, or else the predicted one, or else a usual one.
double expected_fvc_L(const StudyContext& context);

}  // namespace pftlab::spirometry
