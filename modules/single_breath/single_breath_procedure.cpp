#include "modules/single_breath/single_breath_procedure.hpp"

#include <algorithm>
#include <cmath>

#include "modules/single_breath/facts.hpp"
#include "modules/single_breath/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::single_breath {
namespace {

// Jones and Meade's time also takes in most of the breath in, and the breath out up to the sample.
constexpr double kHeld_s = 6.5;
constexpr double kLeastTestGas_pct = 1;
constexpr double kLargestZero_pct = 0.5;

Step zero_analyser() {
  const auto read = [](Live& live) {
    if (live.step_s < 1) return false;
    const double zero_pct = live.mean(mouth_helium(), 1);
    if (std::abs(zero_pct) > kLargestZero_pct)
      live.failure =
          "The analyser reads helium in room air. Flush the mouthpiece, and check its zero.";
    live.recording.set(fact::kZero, zero_pct);
    return true;
  };
  return {"zero", "Zeroing: keep the patient off the mouthpiece.", {}, read};
}

/// The analyser that reads the sample reads the test gas too, so its gain cancels.
Step inspire_test_gas() {
  Step step = steps::breathe_in_fully();
  step.text = "The test gas is on: all the way in, fast.";
  step.prompt = {Cue::breathe_in_fast};
  step.outputs = {helium_mixture_valve()};
  step.longest_s = 6;
  step.done = [is_full = step.done, highest_pct = 0.0](Live& live) mutable {
    highest_pct = std::max(highest_pct, live.mean(mouth_helium(), 0.3));
    if (!is_full(live) && live.step_s < 5.9) return false;
    if (highest_pct < kLeastTestGas_pct)
      live.failure = "No test gas reached the mouth. Check the cylinder and its valve.";
    else
      live.recording.set(fact::kInspired, highest_pct);
    return true;
  };
  return step;
}

Step hold_breath() {
  const auto count_down = [](Live& live) {
    live.readouts.set("hold_left_s", std::max(0.0, kHeld_s - live.step_s));
    return live.operator_went_on || live.step_s >= kHeld_s;
  };
  return {"hold", "Hold it, relaxed and without straining.", {hold_test_gas()}, count_down};
}

Procedure analyser_procedure(const DeviceInfo& device) {
  if (!device.inputs.has(mouth_helium())) return {};
  return checks::with_two_gases(device, {{mouth_helium(),
                                          0,
                                          "test_gas_helium_pct",
                                          "How much helium does the test gas hold, in %?",
                                          {1, 15},
                                          "% He",
                                          0.1,
                                          0.3}});
}

CheckRecord judge_analyser(const CheckData& data) {
  const double zero_pct = checks::in_air(data, "helium_pct");
  const double span =
      (checks::in_gas(data, "helium_pct") - zero_pct) / data.key("test_gas_helium_pct");
  return {.figures = {checks::within("Span error", 100 * (span - 1), "%", 3, checks::kOwnLimit),
                      checks::against("Zero", zero_pct, 0, "% He", 0.1, checks::kOwnLimit)},
          .cause =
              "The helium analyser at the mouth is off. Check its sample line for water and "
              "leaks, then set its zero and span."};
}

}  // namespace

Procedure single_breath_procedure(const DeviceInfo& device) {
  Procedure procedure = steps::with_breathing_sensor(device);
  procedure.needs.set(mouth_helium());
  procedure.recorded.set(mouth_helium());
  procedure.drives.set(helium_mixture_valve());
  procedure.needed_keys = {"weight_kg"};
  // It is the same mouthpiece, filter and flow head as the box's.
  procedure.keys.push_back(fact::kDeadSpace(device.apparatus.mouthpiece_dead_space_L));
  Step quiet = steps::quiet_breathing(3);
  quiet.starts_recording = true;
  procedure.steps.insert(procedure.steps.end(),
                         {zero_analyser(), quiet, steps::breathe_out_fully(), inspire_test_gas(),
                          hold_breath(), steps::breathe_out_fully(), steps::recover(2)});
  return procedure;
}

std::vector<Trace> single_breath_traces() {
  return {breathing_sweep(45), sweep("Helium at the mouth", "Helium (%)", {0, 10}, 45,
                                     [](const Live& live, const Step& step) {
                                       return step.prompt.cue == Cue::off_mouthpiece
                                                  ? std::nullopt
                                                  : std::optional(live.now[mouth_helium()]);
                                     })};
}

Check mouth_helium_check() {
  return {"mouth-helium",   "Helium analyser at the mouth", kDaily,
          {mouth_helium()}, {"sensor", "repair"},           analyser_procedure,
          judge_analyser};
}

}  // namespace pftlab::single_breath
