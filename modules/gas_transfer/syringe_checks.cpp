#include "modules/gas_transfer/syringe_checks.hpp"
#include <fmt/core.h>
#include <cmath>
#include "models/signal/filters.hpp"
#include "models/signal/turning_points.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/measurement.hpp"
#include "modules/gas_transfer/signals.hpp"
#include "modules/gas_transfer/transfer_procedure.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr float kAir_L = 1;
constexpr int kStrokePairs = 3;

/// Done once the piston has moved most of the way to where it holds `litres`, and rests.
Step move_piston(std::string text, float litres, float by_L) {
  const auto has_moved = [by_L](Live& live) {
    const double moved_L = std::abs(live.volume_L - live.step_start_L);
    if (live.volume_L < live.step_start_L) live.readouts.set("inspired_L", moved_L);
    return (moved_L > 0.6 * by_L || live.operator_went_on) &&
           std::abs(live.volume_change_L(0.6)) < 0.01;
  };
  return checks::aiming(
      {"strokes",
       std::move(text),
       {syringe_cue(), litres},
       has_moved,
       60,
       "The piston was not moved in a minute."},
      [by_L](const Live& live) {
        return std::vector{
            Aim{"The piston has moved", std::abs(live.volume_L - live.step_start_L), "L", by_L}};
      });
}

Procedure with_empty_syringe() {
  return {.steps = {checks::instruct("Connect the empty 3 L syringe in place of the patient.",
                                     {syringe_cue(), 0}),
                    steps::warm_sensor(), steps::zero_flow()}};
}

Procedure volume_procedure(const DeviceInfo& /*device*/) {
  std::vector<Step> series{checks::hold("Keep the syringe still.", 1)};
  for (int pair = 0; pair < kStrokePairs; ++pair)
    steps::append(series, {move_piston("Pull the piston out to its stop.", checks::kSyringe_L,
                                       checks::kSyringe_L),
                           move_piston("Push it in to its stop.", 0, checks::kSyringe_L)});
  return checks::on_the_bench(with_empty_syringe(), {Input::flow}, series);
}

CheckRecord judge_volume(const CheckData& data) {
  const std::vector<Turn> turns = turning_points(integrated(data.recording.raw("flow_L_s")), 0.5);
  constexpr double syringe_L = checks::kSyringe_L;  // The standard asks for this size.
  double worst_L = turns.size() < 2 ? -syringe_L : 0;
  for (std::size_t k = 1; k < turns.size(); ++k) {
    const double error_L = std::abs(turns[k].value - turns[k - 1].value) - syringe_L;
    if (std::abs(error_L) > std::abs(worst_L)) worst_L = error_L;
  }
  return {.figures = {checks::within("Worst stroke", 1000 * worst_L, "mL", 75, kTransferClause)
                          .of(syringe_L + worst_L, syringe_L, "L")},
          .cause =
              "The volume is off. Check the valves and the connection for a leak, then calibrate "
              "the flow sensor."};
}

Procedure syringe_test_procedure(const DeviceInfo& device) {
  const bool is_rapid = has_rapid_analysers(device);
  const Prompt empty{syringe_cue(), 0};
  Procedure preparation = with_empty_syringe();
  steps::append(preparation.steps, is_rapid ? std::vector{zero_analysers()} : read_test_gas());
  preparation.steps.push_back(move_piston("Draw 1 L of room air.", kAir_L, kAir_L));
  // Nothing in a syringe is warm or wet. The syringe has no airways either.
  preparation.keys = {fact::kConditions("BTPS"),
                      fact::kDeadSpace(apparatus_dead_space_L(device.apparatus)),
                      fact::kWeight("2")};
  preparation.needs = {co_analyser(), tracer_analyser()};
  std::vector<Step> series{
      checks::hold("Keep the syringe still.", 1),
      steps::with(
          move_piston(device.outputs.has(gas_valve())
                          ? "The test gas is on: pull the piston out to its stop."
                          : "Turn the tap to the test gas, and pull the piston out to its stop.",
                      checks::kSyringe_L, checks::kSyringe_L - kAir_L),
          {gas_valve()}),
      checks::hold("Wait while the gas mixes.", 8)};
  if (!is_rapid) steps::append(series, fill_bag(device, empty));
  steps::append(series, {move_piston("Push the piston in to its stop.", 0, 1),
                         checks::hold("Keep the syringe still.", 1)});
  if (!is_rapid) steps::append(series, read_bag());
  Procedure procedure = checks::on_the_bench(
      preparation,
      is_rapid ? Inputs{Input::flow, co_analyser(), tracer_analyser()} : Inputs{Input::flow},
      series);
  procedure.drives = procedure.drives & device.outputs;
  return procedure;
}

CheckRecord judge_syringe_test(const CheckData& data) {
  Trial unused;
  const Measurement found = measure(data.recording, unused);
  const bool is_measured =
      found.outcome == Measurement::Outcome::measured && std::isfinite(found.transfer());
  CheckRecord record{
      .figures = {checks::against("VA against 3 L", is_measured ? found.alveolar_L : 0,
                                  checks::kSyringe_L, "L", 0.3, kTransferClause)},
      .cause =
          is_measured
              ? "A wrong VA points to a leak, the tracer's analyser or its delay. A TLCO that is "
                "not zero points to an analyser that is not linear."
              : "No test gas was measured. Check the cylinder, its valve and the sample line."};
  if (is_measured)
    record.figures.push_back(
        checks::within("TLCO", found.transfer(), "mmol/min/kPa", 0.166, kTransferClause));
  return record;
}

}  // namespace

Check volume_check() {
  return {.id = "transfer-volume",
          .title = "Gas transfer: volume",
          .interval = kDaily,
          .guards = {co_analyser()},
          .due_after = {"sensor", "repair", "flow"},
          .procedure = volume_procedure,
          .judge = judge_volume,
          .place = 1100,
          .remedies = {{"mL", "flow"}},
          .tool = tool::kSyringe};
}

Check syringe_test_check() {
  return {.id = "transfer-syringe",
          .title = "Gas transfer: syringe test",
          .interval = kWeekly,
          .guards = {co_analyser()},
          .due_after = {"sensor", "repair"},
          .procedure = syringe_test_procedure,
          .judge = judge_syringe_test,
          .place = 1140,
          .tool = kTransferGas};
}

Check control_check() {
  return {.id = "transfer-control",
          .title = "Gas transfer: biological control",
          .interval = kWeekly,
          .guards = {co_analyser()},
          .place = 1150,
          .control = BiologicalControl{"dlco",
                                       {{"TLCO", {1, 0.12}}},
                                       "ERS/ATS 2017, unconfirmed",
                                       "The control's TLCO has shifted. Ask about their health, "
                                       "repeat, then do the syringe test."}};
}

}  // namespace pftlab::gas_transfer
