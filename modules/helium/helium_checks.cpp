#include "modules/helium/helium_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include "daq/device/interlocks.hpp"
#include "modules/helium/circuit_steps.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/helium_trial.hpp"
#include "modules/helium/meter_calibration.hpp"
#include "modules/helium/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::helium {
namespace {

using namespace checks;

constexpr CircuitTask kMix{CircuitTask::Kind::mix};

double helium_of(const CheckData& data, const std::string& key) {
  return data.key(key) - data.key("helium_zero_pct");
}

Procedure helium_meter_procedure(const DeviceInfo& device) {
  Analyser meter = helium_analyser();
  meter.gas_pct.from = 1;  // A weak gas can verify, though it cannot calibrate.
  Procedure procedure = with_two_gases(device, {meter});
  if (device.inputs.has(meter_input())) return procedure;
  auto& series = procedure.steps;
  series.insert(series.begin() + 5,
                steady_reading(device, meter_input(), "read_in_gas", 0, {Cue::apply_test_gas}));
  series.insert(series.begin() + 3,
                steady_reading(device, meter_input(), "read_in_air", 0, {Cue::apply_room_air}));
  return procedure;
}

/// From 5 to 95 % of the step, since the moment at which the gas was turned on is not known.
double response_s(const CheckData& data, double zero_pct, double gas_pct) {
  const Samples rise =
      data.recording.raw("helium_pct").between(data.step_span(1).to, data.step_span(3).to);
  return data.recording.raw("helium_pct").period_s *
         std::ranges::count_if(rise, [&](double read_pct) {
           return Range{0.05, 0.95}.holds((read_pct - zero_pct) / (gas_pct - zero_pct));
         });
}

CheckRecord judge_helium_meter(const CheckData& data) {
  const bool wired = data.recording.has("helium_pct");
  const double zero = wired ? in_air(data, "helium_pct") : data.key("read_in_air");
  const double gas = wired ? in_gas(data, "helium_pct") : data.key("read_in_gas");
  CheckRecord record{.figures = {against("Span error", gas - zero, data.key("test_gas_helium_pct"),
                                         "% He", 0.1, "ECSC 1993, 3.7.1"),
                                 against("Zero", zero, 0, "% He", 0.1, "ECSC 1993, 3.7.1")},
                     .cause =
                         "The helium meter is off. Let it warm up, and check its absorbers and its "
                         "sample flow. Then calibrate it."};
  if (wired)
    record.figures.push_back(
        {"Response", response_s(data, zero, gas), "s", {0, 15}, "ECSC 1993, table 11", false});
  return record;
}

Procedure helium_linearity_procedure(const DeviceInfo& device) {
  return dilution_series(device, std::vector<float>(kDilutions, 1));
}

CheckRecord judge_helium_linearity(const CheckData& data) {
  std::vector<double> readings;
  for (std::size_t step = 0; step <= kDilutions; ++step)
    readings.push_back(helium_of(data, dilution_key(step)));
  return {.figures = linearity_errors(readings),
          .cause =
              "The helium meter is not linear, unless the circuit leaks. Check its absorbers and "
              "its sample flow, then calibrate its curve."};
}

/// Without an absorber, this much test gas leaves about 2 % of CO2 in the circuit.
Procedure absorber_procedure(const DeviceInfo& device) {
  Step gas = inject(kSyringe_L);
  gas.text = "Empty 3 L of a test gas with 5 % of CO2 into the circuit, and close the port.";
  gas.prompt.cue = Cue::inject_test_gas;
  return checks::thinned(
      on_the_bench({.steps = {steps::flush(device)}},
                   Inputs{Input::volume, Input::co2} | (device.inputs & Inputs{Input::circulation}),
                   {steps::with(gas, {}, kMix),
                    steps::with(hold("The absorber has a minute to take it up.", 60), {}, kMix),
                    steps::flush(device)}));
}

CheckRecord judge_absorber(const CheckData& data) {
  const Range last = data.step_span(1, 50);
  CheckRecord record{
      .figures = {{"CO2 left",
                   data.mean_in("co2_pct", last),
                   "%",
                   {-0.5, kWarningCo2_pct},
                   "ECSC 1993, 3.5.1.3",
                   false}},
      .cause =
          "The absorber is spent, or gas passes it by. Change it, and enter that in the logbook."};
  if (!data.recording.has("circulation_L_min")) return record;
  const double blower_L_min = data.mean_in("circulation_L_min", last);
  const double wanted_L_min =
      std::max(180.0, 10 * (data.apparatus.circuit_volume_L + data.apparatus.bell_capacity_L));
  if (blower_L_min < wanted_L_min)
    record.remarks.push_back(
        phrase("The blower moves {:.0f} L/min, and ECSC 1993 (3.5.1.1) asks for {:.0f}.",
               blower_L_min, wanted_L_min));
  return record;
}

Procedure dummy_lung_procedure(const DeviceInfo& device) {
  std::vector<Step> series{steps::with(inject(device, kSyringe_L), {}, kMix)};
  steps::append(series, steps::read_helium(device, "helium_mixed_pct"));
  Procedure procedure =
      checks::thinned(on_the_bench(steps::with_helium_circuit(device, 2, true),
                                   device.inputs & Inputs{Input::volume, meter_input()}, series));
  procedure.keys = {fact::kConditions("ATPS"), fact::kDummyLung("yes"), fact::kDeadSpace("0")};
  return procedure;
}

CheckRecord judge_dummy_lung(const CheckData& data) {
  const Trial trial = analyse_dilution(data.recording);
  return {.figures = {within("Error", 1000 * (trial.values.find("FRC").value_or(0) - kSyringe_L),
                             "mL", 50, "ECSC 1993, 3.7.1.3")
                          .of(trial.values.find("FRC").value_or(0), kSyringe_L, "L")},
          .cause =
              "Dilution does not find the syringe's volume. Do the checks for a leak, the helium "
              "meter's linearity and the thermometers."};
}

Procedure circuit_volume_procedure(const DeviceInfo& device) {
  return checks::thinned(on_the_bench(steps::with_helium_circuit(device, 3, true), {Input::volume},
                                      {steps::with(rest(), {}, kMix)}));
}

CheckRecord judge_circuit_volume(const CheckData& data) {
  const double before = helium_of(data, "helium_before_air_pct");
  const AmbientVolume all{data.key("air_added_L") * before /
                          (before - helium_of(data, "helium_after_air_pct"))};
  const double fixed_L = (room_to_bell(data)(all) - bell_at(data, 0)).litres;
  return {
      .figures = {within("Against the wiring file",
                         100 * (fixed_L / data.apparatus.circuit_volume_L - 1), "%", 10,
                         kOwnLimit)},
      .cause =
          "The circuit's volume has changed. Check the water level and the absorber's filling, and "
          "the helium meter.",
      .remarks = {phrase("The circuit holds {:.2f} L with the bell at its lowest.", fixed_L)}};
}

}  // namespace

std::vector<Check> helium_checks() {
  using enum Input;
  using Use = Check::Use;
  // clang-format off
  return {
      Check{"helium-linearity", "Helium meter linearity", kWeekly, {meter_input()}, {"sensor", "repair"}, helium_linearity_procedure, judge_helium_linearity, Use::both, 48, meter_curve(), {}, 1}.with(tool::kCircuit),
      Check{"helium-meter", "Helium meter zero and span", kDaily, {meter_input()}, {"sensor", "repair", "helium-linearity"}, helium_meter_procedure, judge_helium_meter, Use::both, 50, zero_and_span(), {{"% He", "helium-meter"}}, 1}.with(tool::kTestGas),
      Check{"dummy-lung", "Syringe as a dummy lung", kWeekly, {meter_input()}, {"absorber", "water", "software", "repair"}, dummy_lung_procedure, judge_dummy_lung, Use::verifies, 110, {}, {{"mL", "helium-linearity"}}}.with(tool::kCircuit),
      Check{"circuit-volume", "Circuit volume", kWeekly, {meter_input()}, {"absorber", "water"}, circuit_volume_procedure, judge_circuit_volume, Use::verifies, 120}.with(tool::kCircuit),
      Check{"absorber", "CO2 absorber", kWeekly, {co2}, {"absorber"}, absorber_procedure, judge_absorber, Use::verifies, 145}.with(tool::kTestGas),
  };
  // clang-format on
}

}  // namespace pftlab::helium
