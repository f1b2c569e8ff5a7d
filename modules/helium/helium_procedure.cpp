#include "modules/helium/helium_procedure.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include "models/study/consistency.hpp"
#include "models/words/text.hpp"
#include "modules/helium/circuit_steps.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/leaks.hpp"
#include "modules/helium/rebreathing.hpp"
#include "modules/helium/signals.hpp"
#include "modules/helium/slow_mixing.hpp"
#include "modules/helium/typed_readings.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab::helium {
namespace {

using Kind = CircuitTask::Kind;

constexpr double kLongestRebreathing_s = 600;
constexpr double kShortestRebreathing_s = 90;
constexpr double kReadEvery_s = 15;
constexpr double kLookEvery_s = 5;  // For a leak.
constexpr Tolerance kBeyondKnownFrc{0.5, 0.2};
constexpr double kSettlingIn_s = 30;
constexpr double kUnknownInspiration_L = 4;

/// Enough for a full inspiration, and no more, since a large circuit magnifies the meter's error.
double air_to_add_L(const StudyContext& context) {
  const auto vc_L = std::max(context.earlier.find("VC"), context.earlier.find("FVC"));
  const double inspiration_L =
      std::max(context.earlier.find("IC").value_or(0), vc_L ? 0.8 * *vc_L : kUnknownInspiration_L);
  return std::clamp(inspiration_L, 2.0, 5.0);  // The oxygen and helium add a margin of about 1 L.
}

/// For this body, or for the FRC that another test found.
bool has_fallen_too_far(const Rebreathing& run, const StudyContext& context) {
  const auto wrong = Body(context.subject).check("FRC", run.frc_L());
  const auto known_L = context.earlier.find("FRC");
  return (wrong && wrong->kind == Impossibility::Kind::too_large) ||
         (known_L && run.frc_L() > *known_L + kBeyondKnownFrc.of(*known_L));
}

/// Reads the circuit by the same rules that will judge the recording.
class RebreathingWatch {
 public:
  /// True once two readings in a row show equilibrium. While much is still unmixed, it is for the
  /// technician to end it.
  bool operator()(Live& live) {
    live.readouts.set("rebreathing_s", live.step_s);
    if (live.step_s >= next_look_s_) {
      next_look_s_ += kLookEvery_s;
      const auto run = read_rebreathing(live.recording, true);
      if (run && run->level) look(*run, live);
    }
    const bool time_is_up = live.step_s >= kLongestRebreathing_s;
    return ((settled_ >= 2 && !is_unmixed_) || time_is_up || live.operator_went_on) &&
           live.breaths.at_end_expiration();
  }

 private:
  void look(const Rebreathing& run, Live& live) {
    const auto loss = find_loss(run, live.context.obstruction, true);
    losses_ = loss ? losses_ + 1 : 0;
    std::string_view cause = losses_ >= 2 ? loss->fault->advice : "";
    if (cause.empty() && has_fallen_too_far(run, live.context))
      cause = "Helium has fallen further than these lungs explain: look for a leak.";
    // The alarm clears again if slow mixing proves to be the cause, but it must not flicker.
    constexpr double kAlarmHeld_s = 45;
    if (!cause.empty()) alarm_until_s_ = live.step_s + kAlarmHeld_s;
    if (!cause.empty() || live.step_s > alarm_until_s_) live.spoilt = cause;
    if (!live.spoilt.empty()) live.readouts.erase("FRC");

    if (live.step_s < next_reading_s_) return;
    next_reading_s_ += kReadEvery_s;
    if (live.spoilt.empty()) live.readouts.set("FRC", run.frc_L());
    live.readouts.set("helium_change_pct", run.fall_pct(run.reading_s));
    // With a little to spare, since the finished recording is read some breaths later.
    const bool level = run.equilibration_s() &&
                       run.fall_pct(run.reading_s) < 0.8 * kEquilibriumChange_pct + run.ripple_pct;
    settled_ = level && live.step_s >= kShortestRebreathing_s ? settled_ + 1 : 0;
    look_ahead(run, live);
  }

  void look_ahead(const Rebreathing& run, Live& live) {
    const auto mixing = live.spoilt.empty() ? mixing_of(run) : std::nullopt;
    is_unmixed_ = mixing && is_unmixed(mixing->shortfall_L.value, run.frc_L().value_or(0));
    for (const char* name : {"unmixed_L", "equilibrium_in_s"}) live.readouts.erase(name);
    if (!mixing) return;
    live.readouts.set("unmixed_L", std::max(0.0, mixing->shortfall_L.value));
    live.readouts.set("equilibrium_in_s", settled_ > 0 ? 0 : time_to_equilibrium_s(run, *mixing));
    live.readouts.set("may_end", settled_ >= 2 && is_unmixed_ ? 1 : 0);
  }

  double next_look_s_ = 2 * kReadEvery_s;
  double next_reading_s_ = 2 * kReadEvery_s;
  int settled_ = 0;
  int losses_ = 0;
  bool is_unmixed_ = false;
  double alarm_until_s_ = 0;
};

/// Both, on a rig that works neither.
std::string hand_work(const DeviceInfo& device, const char* tap, const char* oxygen) {
  std::vector<std::string> parts;
  if (!device.outputs.has(Output::tap)) parts.emplace_back(tap);
  if (!device.outputs.has(Output::oxygen_valve) || !device.inputs.has(Input::volume))
    parts.emplace_back(oxygen);
  return joined(parts, " ");
}

std::vector<Step> switch_in(const DeviceInfo& device) {
  const std::string by_hand = hand_work(device, "Turn the tap at the very end of a breath out.",
                                        "Set the oxygen to 250 to 300 mL/min.");
  Step step = steps::end_expiration(4);
  step.starts_recording = true;
  if (!device.inputs.has(Input::flow) || !device.outputs.has(Output::tap)) {
    step.text = "Nose clip on and normal breathing. Let the patient settle.";
    step.done = [](Live& live) {
      return live.step_s >= kSettlingIn_s || (live.step_s > 2 && live.operator_went_on);
    };
    Step turn = checks::instruct(device.outputs.has(Output::tap)
                                     ? in_turn({"Go on at the very end of a breath out.", by_hand})
                                     : in_turn({by_hand, "Then go on."}),
                                 {Cue::breathe_normally});
    turn.phase = "switch";
    return {step, turn};
  }
  step.text = "Nose clip on and normal breathing. The tap turns at the end of a breath out.";
  step.done = [ready = step.done](Live& live) {
    // Where the flow sensor is broken, the operator's key serves.
    const bool blind = live.step_s > kSettlingIn_s / 3 && live.breaths.ends().empty();
    return (ready(live) && (live.step_s >= kSettlingIn_s || live.operator_went_on)) ||
           (blind && live.operator_went_on);
  };
  Step zero = steps::zero_flow();
  zero.longest_s = 15;
  zero.if_too_long = {};
  return {zero, step};
}

/// Readings by eye, until they are level or time is up.
std::vector<Step> readings_by_eye(const DeviceInfo& device) {
  const auto began_s = std::make_shared<std::optional<double>>();
  const auto is_over = std::make_shared<bool>();
  std::vector<Step> series;
  for (int number = 1; number <= kMostReadings; ++number) {
    const auto is_time = [began_s, is_over, number](Live& live) {
      if (!*began_s) *began_s = live.time_s;
      live.readouts.set("rebreathing_s", live.time_s - **began_s);
      *is_over = live.operator_went_on;
      return *is_over || live.time_s - **began_s >= number * kBetweenReadings_s;
    };
    const auto judge = [began_s, is_over, number](Live& live) {
      const double now_s = live.recording.channels.front().signal.duration_s();
      live.recording.set(fact::kTimeOfReading.name(std::to_string(number)), now_s);
      // With a reading to spare, since the finished recording is read some breaths later.
      const Signal meter = meter_readings(live.recording);
      const double from_s = now_s - (live.time_s - **began_s);
      if (now_s - from_s >= 2 * kBetweenReadings_s)
        live.readouts.set("helium_change_pct",
                          meter.at(now_s - 2 * kBetweenReadings_s) - meter.at(now_s));
      const double division = live.device.apparatus[kMeterDivision];
      *is_over = is_level_by_eye(meter, from_s, now_s, division) &&
                 is_level_by_eye(meter, from_s, now_s - kBetweenReadings_s, division);
      return true;
    };
    Step read =
        checks::steady_reading(device, meter_input(), fact::kReading.name(std::to_string(number)),
                               0, {Cue::breathe_normally});
    read.text = read.question->text = "What does the helium meter show now, in %?";
    read.longest_s = kBetweenReadings_s;
    read.if_too_long = {};
    steps::append(series, {{"rebreathe",
                            "Quiet breathing. Trim the oxygen to keep the trace level.",
                            {Cue::breathe_normally},
                            is_time},
                           read,
                           {"rebreathe", "", {Cue::breathe_normally}, judge}});
  }
  for (Step& step : series) step.skipped = [is_over](const Live& /*live*/) { return *is_over; };
  return series;
}

/// Without the bell's channel, only the meter tells when mixing is over.
Step until_meter_is_level() {
  const auto is_level = [](Live& live) {
    live.readouts.set("rebreathing_s", live.step_s);
    const Signal& meter = live.recording.raw("helium_pct");
    const double now_s = meter.duration_s();
    return live.operator_went_on || is_level_by_eye(meter, now_s - live.step_s, now_s, 0);
  };
  return {"rebreathe",
          "Quiet breathing. Trim the oxygen to keep the trace level.",
          {Cue::breathe_normally},
          is_level,
          kLongestRebreathing_s};
}

Step mark_time(std::string key) {
  const auto mark = [key = std::move(key)](Live& live) {
    live.recording.set(key, live.recording.channels.front().signal.duration_s());
    return true;
  };
  return {"rebreathe", "", {Cue::breathe_normally}, mark};
}

std::vector<Step> on_the_circuit(const DeviceInfo& device) {
  if (!device.inputs.has(Input::volume)) {
    std::vector<Step> series{mark_time("switch_in_s")};
    steps::append(series, device.inputs.has(meter_input()) ? std::vector{until_meter_is_level()}
                                                           : readings_by_eye(device));
    steps::append(series, {steps::recover(15), mark_time("reading_s"),
                           checks::instruct("Have three ERVs and an IVC done. Then go on.",
                                            {Cue::breathe_normally})});
    return series;
  }
  std::vector<Step> series =
      device.inputs.has(meter_input())
          ? std::vector<Step>{{"rebreathe",
                               "Quiet breathing on the circuit, until helium stops falling.",
                               {Cue::breathe_normally},
                               RebreathingWatch(),
                               kLongestRebreathing_s + 10}}
          : readings_by_eye(device);
  if (!device.inputs.has(meter_input())) series.push_back(steps::end_expiration(1));
  for (int repeat = 0; repeat < 2; ++repeat)
    steps::append(series, {steps::breathe_out_fully(), steps::end_expiration(2)});
  steps::append(series, {steps::breathe_out_fully(), steps::breathe_in_fully(), steps::recover(4)});
  series.back().text = "Back to normal breathing. The tap is about to turn to room air.";
  return series;
}

std::vector<Step> closing_questions(const DeviceInfo& device) {
  std::vector<Step> series;
  if (!device.inputs.has(Input::spirometer_temperature))
    series.push_back(checks::ask("spirometer_end_temperature_C",
                                 "What does the spirometer's thermometer show now, in °C?",
                                 {5, 45}));
  if (device.inputs.has(Input::volume)) return series;
  steps::append(series,
                {checks::ask("level_shift_L",
                             "On the paper, how far is the last resting level above the bell's "
                             "place at the switch, in litres? Give a minus if it is below.",
                             {-3, 3}),
                 checks::ask("bell_erv_L", "What is the mean ERV on the paper, in litres?", {0, 6}),
                 checks::ask("bell_ivc_L", "And the IVC?", {0.1, 10})});
  return series;
}

std::vector<Key> keys_of_rig(const DeviceInfo& device) {
  std::vector<Key> keys{fact::kConditions("ATPS"),
                        fact::kDeadSpace(device.apparatus.circuit_dead_space_L)};
  if (device.apparatus[kCorrectsUptake] > 0) keys.push_back(fact::kUptake("yes"));
  if (!device.inputs.has(meter_input()))
    keys.insert(keys.end(),
                {fact::kReadByEye("helium"), fact::kDivision(device.apparatus[kMeterDivision])});
  return keys;
}

}  // namespace

Procedure helium_procedure(const DeviceInfo& device, const StudyContext& context) {
  Procedure procedure = steps::with_helium_circuit(device, air_to_add_L(context), true);
  const Outputs tap = device.outputs & Outputs{Output::tap};
  procedure.drives = procedure.drives | tap;
  procedure.recorded = device.inputs & Inputs{Input::volume, meter_input(), Input::o2, Input::co2,
                                              Input::spirometer_temperature};
  // One of the two must be a channel.
  if (!procedure.recorded.has_any({Input::volume, meter_input()}))
    procedure.recorded.set(Input::volume);
  procedure.recorded_outputs = tap;
  procedure.records_oxygen =
      device.outputs.has(Output::oxygen_valve) && device.inputs.has(Input::volume);
  procedure.recorded_period_s = 0.04;
  procedure.keys = keys_of_rig(device);
  procedure.on_failure = hand_work(device, "Turn the tap to room air now.", "Shut the oxygen.");

  if (!device.inputs.has(Input::spirometer_temperature))
    procedure.steps.push_back(
        steps::with(checks::ask("spirometer_temperature_C",
                                "What does the spirometer's thermometer show, in °C?", {5, 45}),
                    {}, {Kind::mix}));
  for (const Step& step : switch_in(device))
    procedure.steps.push_back(steps::with(step, {}, {Kind::mix}));
  const std::size_t first = procedure.steps.size();
  for (const Step& step : on_the_circuit(device))
    procedure.steps.push_back(steps::with(step, {Output::tap}, {Kind::hold_level}));
  if (!tap.empty() && !procedure.records_oxygen)
    procedure.steps[first].text =
        in_turn({procedure.steps[first].text, "Set the oxygen to 250 to 300 mL/min."});
  if (!procedure.on_failure.empty())
    procedure.steps.push_back(steps::with(checks::instruct(procedure.on_failure), {}, {Kind::mix}));
  for (const Step& step : closing_questions(device))
    procedure.steps.push_back(steps::with(step, {}, {Kind::mix}));
  return procedure;
}

}  // namespace pftlab::helium
