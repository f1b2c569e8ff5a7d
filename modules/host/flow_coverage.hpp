#pragma once

#include "daq/recording/recording.hpp"
#include "models/instruments/flow_curve.hpp"
#include "models/study/trial.hpp"

namespace pftlab {

/// States, as keys, the highest flows that the calibration's strokes reached.
void state_coverage(Recording& recording, const FlowCurve& curve);

/// Advice, if the recording's flow goes beyond those.
std::optional<Finding> check_coverage(const Recording& recording);

/// Makes `flow_L_s` from `flow_V`. Where the recording starts in still air, that is its zero.
void apply_flow_curve(Recording& recording, FlowCurve curve);

}  // namespace pftlab
