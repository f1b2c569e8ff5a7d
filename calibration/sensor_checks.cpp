#include <fmt/core.h>

#include <algorithm>
#include "calibration/check_parts.hpp"
#include "models/study/facts.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::checks {
namespace {

constexpr double kTimed_s = 120;

constexpr std::array<Comparison, 3> kAmbient{
    {{Input::room_temperature, "reference_temperature_C", 1, "ATS/ERS 2019, table 3"},
     kBarometer,
     {Input::humidity, "reference_humidity_pct", 10, kOwnLimit}}};

Procedure compared_with_references(const DeviceInfo& device,
                                   std::span<const Comparison> comparisons) {
  std::vector<Step> series{hold("Put the reference instruments beside the sensors.", 2)};
  for (const Comparison& one : comparisons) {
    if (device.knows(one.input)) steps::append(series, compare(one));
  }
  return on_the_bench({}, {}, series);
}

/// Where there is no sensor, the reference is what tests use from now on.
CheckRecord differences(const CheckData& data, std::span<const Comparison> comparisons) {
  CheckRecord record;
  for (const Comparison& one : comparisons) {
    if (!data.recording.text(one.reference)) continue;
    const InputInfo& info = info_of(one.input);
    const double reference = data.key(one.reference);
    if (data.recording.text(reading_key(one.input))) {
      record.figures.push_back(against(phrase("Error of the {}", Phrase(info.label)),
                                       data.key(reading_key(one.input)), reference,
                                       std::string(info.unit), one.limit, one.clause));
    } else {
      record.settings.set(typed_setting(one.input), reference);
      record.remarks.push_back(phrase("The {} is taken as {:g} {} from now on.", Phrase(info.label),
                                      reference, info.unit));
    }
  }
  return record;
}

std::vector<Comparison> daily_comparisons(const DeviceInfo& device) {
  std::vector<Comparison> comparisons(kAmbient.begin(), kAmbient.end());
  if (!device.inputs.has(Input::spirometer_temperature)) comparisons.push_back(kThermometers[0]);
  return comparisons;
}

}  // namespace

std::string reading_key(Input input, std::string_view turn) {
  return fmt::format("read_{}{}", info_of(input).name, turn);
}

std::vector<Step> compare(const Comparison& one, std::string_view turn) {
  const InputInfo& info = info_of(one.input);
  const auto read = [input = one.input, key = reading_key(one.input, turn)](Live& live) {
    if (live.device.inputs.has(input)) live.recording.set(key, live.mean(input, 1));
    return true;
  };
  const Phrase where =
      one.input == Input::barometer ? " Give the local pressure, not that at sea level." : "";
  const auto aims = [input = one.input](const Live& live) {
    return live.device.inputs.has(input) ? std::vector{aim_at(live, input, {}, 0)}
                                         : std::vector<Aim>();
  };
  return {aiming(ask(one.reference + std::string(turn),
                     phrase("What is the {} by the reference, in {}?{}", Phrase(info.label),
                            info.unit, where),
                     info.plausible),
                 aims),
          {"measure", "", {}, read}};
}

Procedure ambient_procedure(const DeviceInfo& device) {
  return compared_with_references(device, daily_comparisons(device));
}

CheckRecord judge_ambient(const CheckData& data) {
  CheckRecord record = differences(data, daily_comparisons({}));
  record.cause = "A reading of the room is off, or the room is too cold or hot.";
  if (data.recording.text("reference_temperature_C"))
    record.figures.push_back({"Room temperature",
                              data.key("reference_temperature_C"),
                              "°C",
                              {17, 35},
                              "ISO 26782, 7.1",
                              false});
  if (!Range{30, 75}.holds(
          data.recording.number({"reference_humidity_pct", "", "", {0, 100}}).value_or(50)) ||
      !Range{85, 106}.holds(
          data.recording.number({"reference_pressure_kPa", "", "", {0, 200}}).value_or(100)))
    record.remarks.emplace_back(
        "ISO 26782 (7.1) asks accuracy of a spirometer only at 30 to 75 % humidity and 85 to 106 "
        "kPa.");
  return record;
}

Procedure thermometers_procedure(const DeviceInfo& device) {
  return compared_with_references(device, kThermometers);
}

CheckRecord judge_thermometers(const CheckData& data) {
  CheckRecord record = differences(data, kThermometers);
  record.cause = "A thermometer is off. Calibrate it, or replace it.";
  return record;
}

Procedure gas_analysers_procedure(const DeviceInfo& device) {
  // A weak gas can verify, though it cannot calibrate.
  std::vector<Analyser> both{oxygen_analyser(), co2_analyser()};
  both[0].gas_pct.from = 5;
  both[1].gas_pct.from = 1;
  Procedure procedure = with_two_gases(device, both);
  return device.inputs.has_all(procedure.needs) ? procedure : Procedure();
}

CheckRecord judge_gas_analysers(const CheckData& data) {
  CheckRecord record{
      .cause = "An analyser that guards the patient is off. Calibrate it, or replace its cell."};
  for (const Analyser& one : {oxygen_analyser(), co2_analyser()}) {
    const InputInfo& info = info_of(one.input);
    const std::string channel(info.channel);
    record.figures.push_back(against(phrase("{} in room air", Phrase(info.label)),
                                     in_air(data, channel.c_str()), one.in_air_pct, one.unit,
                                     one.air_limit, one.clause));
    record.figures.push_back(against(phrase("{} in the test gas", Phrase(info.label)),
                                     in_gas(data, channel.c_str()), data.key(one.gas_key), one.unit,
                                     one.gas_limit, one.clause));
  }
  return record;
}

Procedure time_base_procedure(const DeviceInfo& /*device*/) {
  return on_the_bench({}, {},
                      {instruct("Start a stopwatch in the moment that you go on."),
                       hold("Stop it in the moment that this step ends, in two minutes.", kTimed_s,
                            {Cue::run_stopwatch}),
                       ask("stopwatch_s", "What does the stopwatch show, in seconds?", {60, 240})});
}

CheckRecord judge_time_base(const CheckData& data) {
  const Range span = data.step_span(1);
  const double error_pct = 100 * ((span.to - span.from) / data.key("stopwatch_s") - 1);
  return {.figures = {within("Clock error", error_pct, "%", 1, "ECSC 1993, 3.5.1.7")
                          .of(span.to - span.from, data.key("stopwatch_s"), "s")},
          .cause = phrase("The board's clock is {}, which also scales every volume that comes "
                          "from flow. Check the board and its driver.",
                          error_pct < 0 ? "slow" : "fast")};
}

Procedure mouth_pressure_procedure(const DeviceInfo& /*device*/) {
  const Prompt pressed{Cue::apply_pressure, 1};
  std::vector<Step> series{
      instruct("Leave the mouth pressure port open to the room."), hold("Reading its zero.", 3),
      instruct("Apply about 1 kPa with the water manometer.", pressed),
      hold("Reading the pressure.", 3, pressed),
      ask("reference_mouth_kPa", "What does the manometer show, in kPa?", {0.3, 3}, pressed)};
  for (Step& step : series)
    step.aims = [kPa = step.prompt.target](const Live& live) {
      return std::vector{aim_at(live, Input::mouth, kPa, kPa > 0 ? 0.3 : 0.05)};
    };
  return on_the_bench({}, {Input::mouth}, series);
}

CheckRecord judge_mouth_pressure(const CheckData& data) {
  const double raw_kPa = (data.mean_in("mouth_kPa", data.step_span(3, 0.5)) -
                          data.mean_in("mouth_kPa", data.step_span(1, 0.5))) /
                         data.recording.number(fact::kMouthGain).value_or(1);
  const double gain = data.key("reference_mouth_kPa") / raw_kPa;
  return {
      .figures = {against("Error", raw_kPa * data.gains.mouth, data.key("reference_mouth_kPa"),
                          "kPa", 0.01, "ECSC 1993, 3.8.2"),
                  within("Against the wiring file", std::clamp(100 * (gain - 1), -1e3, 1e3), "%",
                         20, kOwnLimit)},
      .cause = "The mouth pressure is off. Check its tube for water and leaks, then calibrate it.",
      .settings = {{"mouth", gain}}};
}

}  // namespace pftlab::checks
