#include "modules/walk/walk_procedure.hpp"

#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/walk/facts.hpp"
#include "modules/walk/oximetry.hpp"

namespace pftlab::walk {

namespace {

// ERS/ATS 2014.
constexpr double kStopUnder_pct = 80;
constexpr double kGoOnFrom_pct = 85;
/// The standard allows these words and no others, since more encouragement lengthens the walk.
constexpr std::array kMinutes{"Say: “Start now.”",
                              "Say: “You are doing well. You have 5 minutes to go.”",
                              "Say: “Keep up the good work. You have 4 minutes to go.”",
                              "Say: “You are doing well. You are halfway.”",
                              "Say: “Keep up the good work. You have only 2 minutes left.”",
                              "Say: “You are doing well. You have only 1 minute to go.”"};

constexpr double kSitting_s = 30;
constexpr double kRecovery_s = 20;
constexpr double kWarnUnder_pct = 88;  // In other tests. Our own.
constexpr const char* kBegan = "walk_began_s";

double tally(const Live& live, const char* name) { return live.tallies.find(name).value_or(0); }

/// Nothing unless the last five seconds were read, and without a jump.
std::optional<double> steady_pct(const Live& live) {
  const double pct = live.mean(saturation_input(), 5);
  const bool is_steady = live.device.inputs.has(saturation_input()) && live.time_s > 5 &&
                         pct >= 50 && live.spread(saturation_input(), 8) < 7;
  return is_steady ? std::optional(pct) : std::nullopt;
}

/// Whether the oximeter has given too little since the walk began, or at rest.
bool lacks_signal(const Live& live) {
  if (!live.recording.has("spo2_pct")) return true;
  const Oximetry oximetry(live.recording.raw("spo2_pct"), nullptr);
  return oximetry.good_share(
             {live.recording.number(kStart).value_or(0), 1.0 * oximetry.seconds()}) < 0.5;
}

Step ask_for(const NumberFact& fact, const Phrase& question,
             bool (*is_needed)(const Live&) = nullptr) {
  Step step = checks::ask(fact.name(), question, fact.range, {sit_cue()});
  if (is_needed != nullptr)
    step.skipped = [is_needed](const Live& live) { return !is_needed(live); };
  return step;
}

void follow_walk(Live& live, double walked_s) {
  const double laps = std::max(0.0, tally(live, kLaps) - tally(live, kLapsTakenBack));
  live.readouts.set("walk_left_s", std::max(0.0, std::ceil(kWalk_s - walked_s)));
  live.readouts.set("walk_laps", laps);
  live.readouts.set("walk_m", laps * lap_m(live.recording));
  live.readouts.set("walk_resting", std::fmod(tally(live, kRestKey), 2));

  const auto pct = steady_pct(live);
  if (pct && *pct < kStopUnder_pct)
    live.warning = phrase(
        "SpO2 is under {:g} %: stop the patient. They may walk on from {:g} %, and the clock keeps "
        "running.",
        kStopUnder_pct, kGoOnFrom_pct);
  else if (pct >= kGoOnFrom_pct)
    live.warning = {};
}

Step minute_step(std::size_t minute) {
  const auto is_over = [minute](Live& live) {
    if (!live.readouts.has(kBegan)) {
      live.readouts.set(kBegan, live.time_s - live.step_s);
      live.recording.set(
          kStart, std::max(0.0, live.recording.channels.front().signal.duration_s() - live.step_s));
    }
    const double walked_s = live.time_s - live.readouts.at(kBegan);
    follow_walk(live, walked_s);
    if (tally(live, kEnded) > 0) live.recording.set(kStoppedAfter, std::min(kWalk_s, walked_s));
    return tally(live, kEnded) > 0 || walked_s >= 60.0 * (minute + 1);
  };
  return {.phase = "walk",
          .text = kMinutes.at(minute),
          .prompt = {walk_cue()},
          .done = is_over,
          .longest_s = 70,
          .skipped = [](const Live& live) { return tally(live, kEnded) > 0; },
          .takes_tallies = true};
}

class OximeterWatch : public Controller {
 public:
  void step(Live& live, const CircuitTask& /*task*/, Outputs& /*outputs*/) override {
    if (live.recording.text(kOxygen)) return;  // A walk has its own limits.
    if (const auto pct = live.time_s < next_s_ ? std::nullopt : steady_pct(live)) {
      next_s_ = live.time_s + 1;
      lowest_pct_ = std::min(lowest_pct_, std::round(*pct));
      live.closing_keys.set(fact::kLowestSaturation, lowest_pct_);
      is_low_ = *pct < kWarnUnder_pct + (is_low_ ? 1 : 0);
    }
    if (is_low_ && live.warning.empty()) live.warning = warning_;
    if (!is_low_ && live.warning == warning_) live.warning = {};
  }

 private:
  Phrase warning_ = phrase("SpO2 is under {:g} %: look at the patient.", kWarnUnder_pct);
  bool is_low_ = false;
  double next_s_ = 0;
  double lowest_pct_ = 100;
};

}  // namespace

Procedure walk_procedure() {
  Step aid = checks::ask(kAid.name(), "Does the patient use a walking aid?", {1, 4}, {sit_cue()});
  aid.question->choices = {
      {"none", "None"}, {"stick", "A stick"}, {"frame", "A frame"}, {"other", "Another"}};
  Step sit =
      checks::hold("The patient sits by the start, with the oximeter on.", kSitting_s, {sit_cue()});
  sit.starts_recording = true;

  Procedure procedure{
      .steps = {ask_for(kOxygen,
                        "How much oxygen does the patient walk on, in L/min? Type 0 for none."),
                aid, sit,
                ask_for(kReadAtRest,
                        "No oximeter gives a signal here. What is the SpO2 at rest, in %?",
                        lacks_signal),
                ask_for(kPulseReadAtRest, "And the pulse?", lacks_signal),
                ask_for(kBorgBefore, "How breathless is the patient, from 0 to 10?"),
                checks::instruct("Explain: as far as possible in six minutes, without running, and "
                                 "resting when needed. Go on as the patient starts.",
                                 {sit_cue()})},
      .recorded = {saturation_input(), pulse_input()},
      .recorded_period_s = 0.25,
      .tallies = {{kLaps, "Lap", ' '},
                  {kLapsTakenBack, "Take a lap back", 'B'},
                  {kRestKey, "Rests or walks on", 'R'},
                  {kEnded, "Give up the walk", 'G'}}};
  for (std::size_t minute = 0; minute < kMinutes.size(); ++minute)
    procedure.steps.push_back(minute_step(minute));
  steps::append(procedure.steps,
                {checks::hold("Say: “Please stop where you are.” Mark the spot, and bring a chair.",
                              kRecovery_s, {sit_cue()}),
                 ask_for(kBorgAfter, "How breathless was the patient at the end, from 0 to 10?"),
                 ask_for(kPartLap, "How many metres beyond the last whole lap?"),
                 ask_for(kReadLowest, "What was the lowest SpO2, in %?",
                         [](const Live& live) {
                           return live.recording.text(kReadAtRest) && lacks_signal(live);
                         }),
                 ask_for(kPulseReadAtEnd, "And the pulse at the end?", [](const Live& live) {
                   return live.recording.text(kReadLowest).has_value();
                 })});
  return procedure;
}

std::vector<Trace> walk_traces() {
  const auto reading = [](Input input) {
    return [input](const Live& live, const Step&) {
      return live.now[input] > 0 ? std::optional(live.now[input]) : std::nullopt;
    };
  };
  std::vector<Trace> traces{
      sweep("Saturation", "SpO2 (%)", {84, 100}, 480, reading(saturation_input())),
      sweep("Pulse", "Pulse (1/min)", {60, 120}, 480, reading(pulse_input()))};
  for (Trace& trace : traces) trace.every_s = 0.5;
  return traces;
}

std::unique_ptr<Controller> oximeter_watch() { return std::make_unique<OximeterWatch>(); }

}  // namespace pftlab::walk
