#include <fmt/core.h>
#include <cmath>

#include "calibration/check_parts.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::checks {
namespace {

constexpr double kAbsoluteZero_C = -273.15;
constexpr double kLargestOffset = 5;  // In °C or kPa. Beyond it, a sensor is broken or miswired.

/// One comparison for the fit, and then a fresh one.
Procedure offset_procedure(const DeviceInfo& device, std::span<const Comparison> comparisons) {
  std::vector<Step> series;
  Inputs wired;
  for (const char* turn : {"", "_again"}) {
    for (const Comparison& one : comparisons) {
      if (!device.inputs.has(one.input)) continue;
      wired.set(one.input);
      Step settle = steady_reading(device, one.input, "steady", one.limit / 5);
      settle.text =
          phrase("For the {}, keep the reference beside its sensor until both are steady.",
                 Phrase(info_of(one.input).label));
      series.push_back(settle);
      steps::append(series, compare(one, turn));
    }
  }
  return series.empty() ? Procedure() : thinned(on_the_bench({}, wired, series));
}

CheckRecord judge_offsets(const CheckData& data, std::span<const Comparison> comparisons) {
  CheckRecord record{.cause =
                         "The sensor or the reference does not repeat itself, or is too far off to "
                         "be mended. Check both, and the wiring."};
  double moved_pct = 0;
  for (const Comparison& one : comparisons) {
    if (!data.recording.text(reading_key(one.input))) continue;
    const InputInfo& info = info_of(one.input);
    const std::string unit(info.unit);
    const double reference = data.key(one.reference);
    const double error = data.key(reading_key(one.input)) - reference;
    Correction fit = correction_of(data, one.input);
    fit.zero += error;
    fit.store_line(record.settings, info.name);

    record.figures.push_back(against(
        phrase("Fresh {}", Phrase(info.label)), data.key(reading_key(one.input, "_again")) - error,
        data.key(one.reference + std::string("_again")), unit, one.limit, one.clause));
    record.figures.push_back(within(phrase("The {} against the wiring file", Phrase(info.label)),
                                    fit.zero, unit, kLargestOffset, kOwnLimit));
    record.remarks.push_back(
        phrase("The {} read {:+.2f} {} off.", Phrase(info.label), error, unit));
    const double share_pct = -100 * error / (reference - (unit == "°C" ? kAbsoluteZero_C : 0));
    if (std::abs(share_pct) > std::abs(moved_pct)) moved_pct = share_pct;
  }
  record.settings.set(kMoved, moved_pct);
  return record;
}

}  // namespace

Calibration o2_calibration() {
  return {[](const DeviceInfo& device) { return two_point_procedure(device, oxygen_analyser()); },
          [](const CheckData& data) { return judge_two_points(data, oxygen_analyser()); }};
}

Calibration co2_calibration() {
  return {[](const DeviceInfo& device) { return two_point_procedure(device, co2_analyser()); },
          [](const CheckData& data) { return judge_two_points(data, co2_analyser()); }};
}

Calibration thermometers_calibration() {
  return {[](const DeviceInfo& device) { return offset_procedure(device, kThermometers); },
          [](const CheckData& data) { return judge_offsets(data, kThermometers); }};
}

Calibration barometer_calibration() {
  return {[](const DeviceInfo& device) {
            return offset_procedure(device, {&kBarometer, 1});
          },
          [](const CheckData& data) {
            return judge_offsets(data, {&kBarometer, 1});
          }};
}

Analyser oxygen_analyser() {
  return {Input::o2,
          kOxygenInAir_pct,
          "test_gas_o2_pct",
          "How much O2 does the test gas hold, in %? Give 100 for oxygen.",
          {28, 100},
          "% O2",
          0.5,
          0.5};
}

Analyser co2_analyser() {
  return {Input::co2,
          0.04,
          "test_gas_co2_pct",
          "How much CO2 does the test gas hold, in %?",
          {2, 10},
          "% CO2",
          0.1,
          0.2};
}

}  // namespace pftlab::checks
