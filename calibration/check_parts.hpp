#pragma once

#include "calibration/check.hpp"
#include "modules/toolkit/bench_steps.hpp"

// The procedures and judgements of the checks that several tests share.

namespace pftlab::checks {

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
PFTLAB_CHECK(bell);
// sensor_checks.cpp
PFTLAB_CHECK(ambient);
PFTLAB_CHECK(mouth_pressure);
PFTLAB_CHECK(thermometers);
PFTLAB_CHECK(gas_analysers);
PFTLAB_CHECK(time_base);
// sensor_calibrations.cpp
Analyser oxygen_analyser();
Analyser co2_analyser();
Calibration o2_calibration();
Calibration co2_calibration();
Calibration thermometers_calibration();
Calibration barometer_calibration();

#undef PFTLAB_CHECK

/// A sensor beside a reference instrument.
struct Comparison {
  Input input;
  const char* reference;
  double limit;
  std::string_view clause;
};

constexpr Comparison kBarometer{Input::barometer, "reference_pressure_kPa", 1, kOwnLimit};
constexpr std::array<Comparison, 3> kThermometers{
    {{Input::spirometer_temperature, "reference_bell_temperature_C", 0.5, "ECSC 1993, 3.5.1.6"},
     {Input::sensor_temperature, "reference_head_temperature_C", 0.5, "ECSC 1993, 3.5.1.6"},
     {Input::room_temperature, "reference_temperature_C", 0.5, "ECSC 1993, 3.5.1.6"}}};

/// Asks for the reference, and reads the sensor in that moment. `turn` ends both keys.
std::vector<Step> compare(const Comparison& one, std::string_view turn = "");
std::string reading_key(Input input, std::string_view turn = "");

}  // namespace pftlab::checks
