#include <algorithm>
#include <cmath>

#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/procedures.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr double kLargestAirError_pct = 1;
constexpr double kRecovered_pct = 1.5;  // Under room air's.
constexpr double kRecoveredFor_s = 10;
constexpr double kLongestPause_s = 15;
constexpr double kLeastBreath_L = 0.06;

Step ask_about_retention() {
  Step step = checks::ask(
      "co2_retention", "Oxygen can slow the breathing of a patient who retains CO2. Does this one?",
      {1, 3});
  step.question->choices = {
      {"no", "No"}, {"consented", "Yes, and a physician consents"}, {"yes", "Yes, or not known"}};
  return step;
}

Step read_room_air() {
  const auto read = [](Live& live) {
    const auto answer = live.recording.text(fact::kCo2Retention);
    if (answer != "no" && answer != "consented")
      live.failure =
          "No oxygen was given: a patient who may retain CO2 needs a physician's consent.";
    if (live.step_s < 1) return false;
    if (std::abs(live.mean(mouth_nitrogen(), 1) - kInAir_pct) > kLargestAirError_pct)
      live.failure =
          "The nitrogen analyser does not read 78 % in room air. Flush the mouthpiece, and "
          "calibrate it.";
    return true;
  };
  return {"zero", "Reading room air: keep the patient off the mouthpiece.", {}, read};
}

}  // namespace

double analyser_delay_s(const Live& live) {
  return live.gains.settings.find("n2_delay_s").value_or(live.device.delays_s[mouth_nitrogen()]);
}

Procedure with_nitrogen_analyser(const DeviceInfo& device) {
  Procedure procedure = steps::with_breathing_sensor(device);
  procedure.needs.set(Input::flow).set(mouth_nitrogen());
  procedure.recorded.set(mouth_nitrogen());
  procedure.drives.set(washout_valve());
  procedure.recorded_period_s = 0.005;
  const auto state_apparatus = [](Live& live) {
    const Apparatus& apparatus = live.device.apparatus;
    if (!apparatus.sampling_dead_space_L || !apparatus.supply_dead_space_L) {
      live.failure = "The wiring file must give sampling_dead_space_L and supply_dead_space_L.";
      return true;
    }
    live.recording.set(fact::kDeadSpace, *apparatus.sampling_dead_space_L);
    live.recording.set(fact::kPostDeadSpace, *apparatus.supply_dead_space_L);
    live.recording.set("n2_delay_s", analyser_delay_s(live));
    return true;
  };
  procedure.steps.insert(procedure.steps.begin(),
                         {"prepare", "Keep the patient off the mouthpiece.", {}, state_apparatus});
  return procedure;
}

Procedure before_oxygen(const DeviceInfo& device) {
  Procedure procedure = with_nitrogen_analyser(device);
  procedure.steps.insert(procedure.steps.begin() + 1, {ask_about_retention(), read_room_air()});
  return procedure;
}

Step breathe_air(std::size_t breaths, double least_s) {
  Step step = steps::quiet_breathing(breaths);
  step.text = "Nose clip on, lips sealed, and even breaths of air.";
  step.starts_recording = true;
  step.longest_s = 600;
  step.if_too_long =
      "The breathing did not settle, or nitrogen did not return to its level in air.";
  step.done = [is_steady = step.done, least_s, low_s = -kRecoveredFor_s](Live& live) mutable {
    if (live.mean(mouth_nitrogen(), 0.2) < kInAir_pct - kRecovered_pct) low_s = live.step_s;
    const bool recovered = live.step_s - low_s >= kRecoveredFor_s;
    live.warning = recovered ? "" : "Oxygen is still in the lungs: waiting for it to clear.";
    const bool done =
        is_steady(live) && (live.operator_went_on || (recovered && live.step_s >= least_s));
    if (done) live.warning = {};
    return done;
  };
  return step;
}

Step on_oxygen(Step step) {
  step.outputs.set(washout_valve());
  step.done = [is_done = step.done, moved_s = 0.0, moved_to_L = 0.0](Live& live) mutable {
    if (std::abs(live.volume_L - moved_to_L) > kLeastBreath_L &&
        std::abs(live.volume_change_L(0.5)) > kLeastBreath_L / 4) {
      moved_s = live.step_s;
      moved_to_L = live.volume_L;
    }
    if (live.step_s - moved_s > kLongestPause_s)
      live.failure =
          "No air has moved for 15 s. Look at the patient, and then at the oxygen supply.";
    return is_done(live);
  };
  return step;
}

}  // namespace pftlab::nitrogen
