#pragma once

#include "models/instruments/correction.hpp"
#include "modules/toolkit/bench_steps.hpp"

namespace pftlab::checks {

// For calibrating a slow sensor. Each reading becomes a key, under the calibration in force.

/// Waits until the reading changes by under `steady` in ten seconds, or asks for it where the
/// instrument is read by eye.
Step steady_reading(const DeviceInfo& device, Input input, std::string key, double steady,
                    Prompt prompt = {});

/// Room air and a test gas for the fit, and then both afresh.
Procedure two_point_procedure(const DeviceInfo& device, const Analyser& analyser);
CheckRecord judge_two_points(const CheckData& data, const Analyser& analyser);

/// The calibration in force.
Correction correction_of(const CheckData& data, Input input);
/// How far the sensor itself is from its wiring. No calibration hides one that is broken.
Figure against_wiring(double gain, double limit_pct);

}  // namespace pftlab::checks
