#include "modules/gas_transfer/transfer_procedure.hpp"
#include <fmt/core.h>
#include <cmath>
#include "models/physiology/gas.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/measurement.hpp"
#include "modules/gas_transfer/settings.hpp"
#include "modules/gas_transfer/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr double kAimedHold_s = 10;
constexpr double kLongestBreathOut_s = 12;
constexpr double kLongestBreathIn_s = 7;
constexpr double kUnderWay_L = 0.1;

double dry_gas_to_btps(const Live& live) {
  return btps_factor({live.mean(Input::room_temperature, 1), live.mean(Input::barometer, 1), 0});
}

/// From the lab's key, or else from the certificate that the analysers were calibrated with.
void state_test_gas(Live& live) {
  for (const char* key : {"co_inspired_pct", "tracer_inspired_pct"}) {
    if (const auto certified = live.gains.settings.find(key);
        certified && !live.recording.text(key))
      live.recording.set(key, *certified);
  }
}

/// Until the breathing is steady and the last test's tracer is gone.
Step wash_out() {
  Step step = steps::quiet_breathing(3);
  step.starts_recording = true;
  step.longest_s = 180;
  step.if_too_long = "The breathing did not settle, or the last breath's tracer did not clear.";
  step.done = [is_steady = step.done, highest_pct = 0.0, left_pct = 0.0,
               seen = std::size_t{0}](Live& live) mutable {
    highest_pct = std::max(highest_pct, live.mean(tracer_analyser(), 0.3) -
                                            live.recording.number(fact::kTracerZero).value_or(0));
    if (std::exchange(seen, live.breaths.total()) != seen) left_pct = std::exchange(highest_pct, 0);
    const auto inspired_pct = live.recording.number(fact::kTracerInspired);
    const bool is_clear =
        !inspired_pct || !has_rapid_analysers(live.device) || left_pct <= 0.02 * *inspired_pct;
    live.warning =
        is_clear ? "" : "Tracer is left from the last breath. A few deep breaths clear it.";
    return is_steady(live) && (is_clear || live.operator_went_on);
  };
  return step;
}

Step breathe_out(std::string text) {
  Step step = steps::breathe_out_fully();
  step.text = std::move(text);
  step.longest_s = kLongestBreathOut_s;
  return step;
}

/// Leaves the readouts `inspired_L`, and `held_s` by Jones and Meade's reckoning.
Step inspire_test_gas(const DeviceInfo& device) {
  const auto is_full = [began_s = std::optional<double>()](Live& live) mutable {
    // The VC that it is shown against is at BTPS, and the test gas is dry.
    const double inspired_L = (live.step_extremes_L.to - live.volume_L) * dry_gas_to_btps(live);
    const auto vc_L = std::max(live.context.earlier.find("VC"), live.context.earlier.find("FVC"));
    if (!began_s && inspired_L > kUnderWay_L) began_s = live.step_s;
    live.warning = {};
    live.readouts.set("inspired_L", inspired_L);
    live.readouts.set("held_s", 0.75 * (live.step_s - began_s.value_or(live.step_s)));
    if (vc_L) live.readouts.set("inspired_pct", 100 * inspired_L / *vc_L);
    // The valve must not shut on someone who has only paused on the way.
    const double still_s = vc_L && inspired_L > 0.9 * *vc_L ? 0.3 : 0.8;
    return live.operator_went_on ||
           (began_s && live.step_s > *began_s + still_s && live.volume_change_L(still_s) > -0.02);
  };
  return {"inspire",
          device.outputs.has(gas_valve())
              ? "The test gas is on: all the way in, in one quick breath."
              : "Turn the tap to the test gas: all the way in, in one quick breath.",
          {Cue::breathe_in_fast},
          is_full,
          kLongestBreathIn_s,
          "",
          {gas_valve()}};
}

Step hold_breath(const DeviceInfo& device, const StudyContext& context) {
  const auto count_down = [is_slow = context.obstruction == true,
                           highest_co_pct = 0.0](Live& live) mutable {
    const double inspired_L = live.readouts.find("inspired_L").value_or(0);
    // The time runs on until the middle of the sample, which comes later from slow or small lungs.
    const double to_sample_s = is_slow || inspired_L < 1.5 ? 2.1 : 1.3;
    const double left_s =
        kAimedHold_s - to_sample_s - live.readouts.find("held_s").value_or(0) - live.step_s;
    live.readouts.set("hold_left_s", std::max(0.0, left_s));
    highest_co_pct = std::max(highest_co_pct, live.mean(co_analyser(), 0.2, 0.5));
    if (inspired_L < 2 * kUnderWay_L)
      live.failure = "No breath of test gas was taken.";
    else if (has_rapid_analysers(live.device) && highest_co_pct < 0.03 &&
             live.step_s > 1 + live.device.delays_s[co_analyser()])
      live.failure = "No test gas reached the mouth. Check the cylinder and its valve.";
    return live.operator_went_on || left_s <= 0;
  };
  return {"hold",
          device.outputs.has(gas_valve())
              ? "Hold it, relaxed and without straining."
              : "Hold it, relaxed and without straining. Turn the tap back to room air.",
          {hold_cue()},
          count_down,
          kAimedHold_s,
          "",
          Outputs{hold_valve()} & device.outputs};
}

Step ask_gas(Input analyser, std::string key, std::string_view what, Prompt prompt) {
  const bool is_co = analyser == co_analyser();
  const double least_pct = key.ends_with("inspired_pct") ? 0.05 : -0.05;
  Step step =
      checks::ask(std::move(key),
                  phrase("What does the {} meter show on {}, in %?", is_co ? "CO" : "tracer", what),
                  {least_pct, is_co ? 1.0 : 25.0}, prompt);
  step.question->meter = analyser;
  return step;
}

Step check_settings() {
  const auto read = [](Live& live) {
    // A mistyped setting should stop the trial before the patient takes any CO.
    TransferSettings::of(live.recording);
    if (has_rapid_analysers(live.device)) state_test_gas(live);
    return true;
  };
  return {"zero", "Zeroing: keep the patient off the mouthpiece.", {}, read};
}

}  // namespace

Step zero_analysers() {
  const auto read = [](Live& live) {
    if (live.step_s < 2) return false;
    const double co_pct = live.mean(co_analyser(), 2);
    if (std::abs(co_pct) > 0.02)
      live.failure = "The analyser reads CO in room air. Flush the mouthpiece, and check its zero.";
    live.recording.set(fact::kCoZero, co_pct);
    live.recording.set(fact::kTracerZero, live.mean(tracer_analyser(), 2));
    return true;
  };
  return {"zero", "Zeroing the analysers on room air.", {}, read};
}

std::vector<Step> read_test_gas() {
  return {ask_gas(co_analyser(), "co_inspired_pct", "the test gas", {mixture_cue(), 1}),
          ask_gas(tracer_analyser(), "tracer_inspired_pct", "the test gas", {mixture_cue(), 1})};
}

std::vector<Step> fill_bag(const DeviceInfo& device, Prompt prompt) {
  const auto until = [](const char* key, bool is_sample) {
    return [=](Live& live) {
      const Range window_L = bag_window_L(live.readouts.find("inspired_L").value_or(0));
      const double out_L = live.volume_L - live.step_start_L;
      const bool is_over = out_L >= (is_sample ? window_L.to - window_L.from : window_L.from) ||
                           live.step_s > kLongestBreathOut_s / 2;
      if (is_over) live.recording.set(key, std::clamp(out_L, 0.0, 3.0));
      return is_over;
    };
  };
  return {
      {"expire", "Out, briskly and without a pause.", prompt, until("bag_discard_L", false)},
      {"expire",
       device.outputs.has(bag_valve()) ? "The bag is filling." : "Now: turn the tap to the bag.",
       prompt,
       until("bag_sample_L", true),
       60,
       "",
       {bag_valve()}}};
}

std::vector<Step> read_bag() {
  return {ask_gas(co_analyser(), "co_sample_pct", "the bag", {read_bag_cue()}),
          ask_gas(tracer_analyser(), "tracer_sample_pct", "the bag", {read_bag_cue()})};
}

Procedure transfer_procedure(const DeviceInfo& device, const StudyContext& context) {
  const bool is_rapid = has_rapid_analysers(device);
  const Inputs analysers{co_analyser(), tracer_analyser()};
  Procedure procedure = steps::with_breathing_sensor(device);
  procedure.needs = procedure.needs | analysers | Inputs{Input::flow};
  if (is_rapid) procedure.recorded = procedure.recorded | analysers;
  procedure.drives = Outputs{gas_valve(), hold_valve()} & device.outputs;
  if (procedure.drives.has(hold_valve()))
    procedure.recorded.set(Input::mouth, device.inputs.has(Input::mouth));
  if (!procedure.drives.has(gas_valve())) procedure.on_failure = "Turn the tap to room air.";
  if (!is_rapid) procedure.needed_keys = {"weight_kg"};
  procedure.keys.push_back(fact::kDeadSpace(apparatus_dead_space_L(device.apparatus)));

  std::vector<Step>& series = procedure.steps;
  series.push_back(check_settings());
  steps::append(series, is_rapid ? std::vector{zero_analysers()} : read_test_gas());
  steps::append(series, {wash_out(), breathe_out("Gently all the way out, until nothing is left."),
                         inspire_test_gas(device), hold_breath(device, context)});
  if (!is_rapid) steps::append(series, fill_bag(device, {Cue::breathe_out_fully}));
  steps::append(series,
                {breathe_out(is_rapid ? "Out, briskly and without a pause, until nothing is left."
                                      : "Shut the bag. Go on breathing out."),
                 steps::recover(2)});
  if (!is_rapid) steps::append(series, read_bag());
  return procedure;
}

Series line_to_pass(double vc_L) {
  return {"90 % of the VC", Series::Style::guide, {{0, 0.9 * vc_L}}, true};
}

/// Quiet breathing, and then the test breath from the empty lung, at BTPS.
static Trace test_breath_trace(const StudyContext& context) {
  constexpr double kPage_s = 20;
  const auto vc_L = std::max(context.earlier.find("VC"), context.earlier.find("FVC"));
  Trace trace{{.title = "The breath",
               .x_label = "Time (s)",
               .y_label = "Volume (L)",
               .least = Extent{{0, kPage_s}, {0, vc_L.value_or(3)}}}};
  if (vc_L) trace.frame.series = {line_to_pass(*vc_L)};
  trace.follow = [empty_L = std::optional<double>(), from_s = 0.0, has_begun = false,
                  resting_L = vc_L.value_or(3) / 3](const Live& live, const Step& step,
                                                    Pen& pen) mutable {
    if (step.prompt.cue == Cue::off_mouthpiece) return;
    const bool begins = !has_begun && step.phase == "inspire";
    if (!empty_L || begins) empty_L = live.volume_L + (begins ? 0 : resting_L);
    if (begins || (!has_begun && (from_s == 0 || live.time_s - from_s > kPage_s))) {
      from_s = live.time_s;
      pen.restart();
    }
    has_begun = has_begun || begins;
    pen.to({live.time_s - from_s, (*empty_L - live.volume_L) * dry_gas_to_btps(live)});
  };
  trace.every_s = 0.02;
  return trace;
}

std::vector<Trace> transfer_traces(const StudyContext& context) {
  constexpr double kPage_s = 60;
  return {test_breath_trace(context),
          sweep("CO at the mouth", "CO (%)", {0, 0.35}, kPage_s,
                [](const Live& live, const Step& step) {
                  const bool shown =
                      step.prompt.cue != Cue::off_mouthpiece && has_rapid_analysers(live.device);
                  return shown ? std::optional(live.now[co_analyser()]) : std::nullopt;
                })};
}

}  // namespace pftlab::gas_transfer
