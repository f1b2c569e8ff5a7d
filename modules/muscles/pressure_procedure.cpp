#include "modules/muscles/pressure_procedure.hpp"

#include <fmt/core.h>
#include <cmath>

#include "models/physiology/gas.hpp"
#include "modules/muscles/facts.hpp"
#include "modules/muscles/settings.hpp"
#include "modules/muscles/signals.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kLongestShut_s = 6;
constexpr double kLongestByHand_s = 30;
constexpr double kRestBetweenSniffs_s = 8;
constexpr double kLongestWaitForSniff_s = 5;

double effort_kPa(const Live& live, const Manoeuvre& manoeuvre, double span_s) {
  return manoeuvre.sign *
         (live.mean(pressure_sensor(), span_s) - live.readouts.find("zero_kPa").value_or(0));
}

Step zero_pressure(const Manoeuvre& manoeuvre) {
  const auto zeroed = [](Live& live) {
    if (live.step_s < 2 || live.spread(pressure_sensor(), 2) > 0.1) return false;
    // A mistyped setting should stop the trial before the patient has made the effort.
    MuscleSettings::of(live.recording);
    const double zero_kPa = live.mean(pressure_sensor(), 2);
    if (std::abs(zero_kPa) > 1)
      live.failure =
          "The pressure is not zero in room air. Check the tube, then calibrate the sensor.";
    live.readouts.set("zero_kPa", zero_kPa);
    live.recording.set(fact::kMouthZero, zero_kPa);
    return true;
  };
  return {"zero",
          manoeuvre.is_sniff ? "Zeroing: keep the plug out of the nose."
                             : "Zeroing: keep the patient off the mouthpiece.",
          {},
          zeroed,
          30,
          "The pressure could not be zeroed, because it kept changing."};
}

/// Done once the effort is over, or has lasted a second longer than it must.
std::function<bool(Live&)> follow_effort(const Manoeuvre& manoeuvre) {
  return [manoeuvre, began_s = std::optional<double>(), highest_kPa = 0.0,
          high_at_s = 0.0](Live& live) mutable {
    const double now_kPa = effort_kPa(live, manoeuvre, 0.04);
    if (live.now.clipped.has(pressure_sensor()) && now_kPa > 0 &&
        !live.recording.text(fact::kMouthRange))
      live.recording.set(fact::kMouthRange, std::abs(live.now[pressure_sensor()]));
    highest_kPa = std::max(highest_kPa, now_kPa);
    if (now_kPa > std::max(kLeastEffort_kPa, highest_kPa / 5)) {
      if (!began_s) began_s = live.step_s;
      high_at_s = live.step_s;
    }
    const double lasted_s = high_at_s - began_s.value_or(high_at_s);
    live.readouts.set("pressure_cmH2O", std::max(0.0, kCmH2OPerKPa * now_kPa));
    live.readouts.set("highest_cmH2O", kCmH2OPerKPa * highest_kPa);
    live.readouts.set("effort_s", lasted_s);
    const bool has_ended = began_s && live.step_s - high_at_s > 0.5;
    // A brief tug is a false start, and the effort may still come.
    if (has_ended && lasted_s < (manoeuvre.is_sniff ? 0.05 : 0.25)) {
      began_s.reset();
      highest_kPa = 0;
      return live.operator_went_on;
    }
    return live.operator_went_on || has_ended ||
           lasted_s > MuscleSettings::of(live.recording).least_effort_s + 1;
  };
}

/// Leaves the key `from_rest_L`, by which the analysis knows where the effort began.
Step to_the_start(const Manoeuvre& manoeuvre) {
  Step step = manoeuvre.sign > 0 ? steps::breathe_in_fully() : steps::breathe_out_fully();
  step.done = [is_there = step.done, sign = manoeuvre.sign,
               rest_L = std::optional<double>()](Live& live) mutable {
    if (!rest_L)
      rest_L = live.breaths.ends().empty() ? live.step_start_L : live.breaths.ends().back().level_L;
    if (!is_there(live)) return false;
    live.recording.set(fact::kFromRest, sign * (*rest_L - live.volume_L));
    return true;
  };
  return step;
}

Step told_when_there(const Manoeuvre& manoeuvre) {
  const bool is_out = manoeuvre.sign > 0;
  return {.phase = is_out ? "inspire" : "expire",
          .text = is_out ? "Nose clip on, and all the way in. Go on when the lungs are full."
                         : "Nose clip on, and all the way out. Go on when the lungs are empty.",
          .prompt = {is_out ? Cue::breathe_in_fully : Cue::breathe_out_fully},
          .longest_s = kLongestByHand_s,
          .if_too_long = "No one went on to the effort.",
          .starts_recording = true,
          .waits_for_operator = true};
}

Procedure held_effort(const Manoeuvre& manoeuvre, const DeviceInfo& device) {
  const bool has_valve = device.outputs.has(effort_valve());
  const bool follows_breathing = has_valve && device.inputs.has(Input::flow);
  Procedure procedure = follows_breathing ? steps::with_breathing_sensor(device) : Procedure();
  procedure.steps.push_back(zero_pressure(manoeuvre));
  if (follows_breathing) {
    Step quiet = steps::quiet_breathing(2);
    quiet.starts_recording = true;
    steps::append(procedure.steps, {quiet, to_the_start(manoeuvre)});
  } else {
    procedure.steps.push_back(told_when_there(manoeuvre));
  }
  const bool is_out = manoeuvre.sign > 0;
  const std::string words = is_out ? "Cheeks held, and push out as hard as possible. Keep it up."
                                   : "Pull in as hard as possible. Keep it up.";
  procedure.drives = Outputs{effort_valve()} & device.outputs;
  procedure.steps.push_back({"effort",
                             has_valve ? words : in_turn({"Shut the tap.", words}),
                             {is_out ? push_cue() : pull_cue()},
                             follow_effort(manoeuvre),
                             kLongestShut_s,
                             "",
                             procedure.drives});
  procedure.steps.push_back(steps::recover(1.5));
  if (has_valve) return procedure;
  procedure.steps.back().text = "Open the tap. Back to normal breathing.";
  procedure.on_failure = "Open the tap, or take the mouthpiece out.";
  return procedure;
}

Procedure sniffs() {
  Procedure procedure{.steps = {zero_pressure(kSnip)}};
  procedure.steps.push_back(
      {.phase = "prepare",
       .text = "Plug one nostril with the probe, and leave the other open. The mouth stays shut.",
       .prompt = {Cue::breathe_normally},
       .longest_s = 300,
       .if_too_long = "No one went on to the sniffs.",
       .waits_for_operator = true});
  for (std::size_t number = 1; number <= MuscleSettings().sniffs; ++number) {
    const auto is_spare = [number](const Live& live) {
      return number > MuscleSettings::of(live.recording).sniffs;
    };
    procedure.steps.push_back(
        {.phase = "rest",
         .text = phrase("Quiet breathing through the nose, before sniff {}.", number),
         .prompt = {Cue::breathe_normally},
         .done = [](Live& live) { return live.operator_went_on; },
         .longest_s = number == 1 ? 3 : kRestBetweenSniffs_s,
         .starts_recording = number == 1,
         .skipped = is_spare});
    procedure.steps.push_back({.phase = "sniff",
                               .text = "At the end of a quiet breath out: one short, sharp sniff.",
                               .prompt = {sniff_cue()},
                               .done = follow_effort(kSnip),
                               .longest_s = kLongestWaitForSniff_s,
                               .skipped = is_spare});
  }
  procedure.steps.push_back(steps::recover(1));
  return procedure;
}

}  // namespace

Procedure pressure_procedure(const Manoeuvre& manoeuvre, const DeviceInfo& device) {
  Procedure procedure = manoeuvre.is_sniff ? sniffs() : held_effort(manoeuvre, device);
  procedure.needs.set(pressure_sensor());
  procedure.recorded.set(pressure_sensor());
  return procedure;
}

Trace pressure_trace(const Manoeuvre& manoeuvre) {
  return sweep(manoeuvre.title, "Pressure (cmH2O)", {-10, 60}, 30,
               [manoeuvre](const Live& live, const Step& step) {
                 const double kPa = manoeuvre.sign * (live.now[pressure_sensor()] -
                                                      live.readouts.find("zero_kPa").value_or(0));
                 return step.prompt.cue == Cue::off_mouthpiece ? std::nullopt
                                                               : std::optional(kCmH2OPerKPa * kPa);
               });
}

}  // namespace pftlab::muscles
