#pragma once

#include "calibration/check.hpp"

// The procedures and judgements that the table of checks is made of.

namespace pftlab::checks {

constexpr std::string_view kOwnLimit = "pftlab's own limit";

/// A procedure without a patient, recorded from `first`, with the steps numbered.
Procedure on_the_bench(Procedure preparation, Inputs recorded, const std::vector<Step>& steps);
Step instruct(std::string text, Prompt prompt = {});
Step hold(std::string text, double seconds, Prompt prompt = {});
Step ask(std::string key, std::string text, Range plausible, Prompt prompt = {});
Figure within(std::string name, double value, std::string unit, double limit,
              std::string_view clause);

#define PFTLAB_CHECK(name)                              \
  Procedure name##_procedure(const DeviceInfo& device); \
  CheckRecord judge_##name(const CheckData& data)

// flow_checks.cpp
PFTLAB_CHECK(flow);
PFTLAB_CHECK(syringe);
Procedure flow_linearity_procedure(const DeviceInfo& device);
PFTLAB_CHECK(syringe_leak);
// circuit_checks.cpp
PFTLAB_CHECK(leak);
PFTLAB_CHECK(volume_linearity);
PFTLAB_CHECK(helium_linearity);
PFTLAB_CHECK(dummy_lung);
PFTLAB_CHECK(circuit_volume);
// box_checks.cpp
PFTLAB_CHECK(box_gain);
PFTLAB_CHECK(box_leak);
PFTLAB_CHECK(mouth_pressure);
PFTLAB_CHECK(flask);
PFTLAB_CHECK(box_phase);
// sensor_checks.cpp
PFTLAB_CHECK(ambient);
PFTLAB_CHECK(thermometers);
PFTLAB_CHECK(helium_meter);
PFTLAB_CHECK(gas_analysers);
PFTLAB_CHECK(time_base);

#undef PFTLAB_CHECK

}  // namespace pftlab::checks
