#include "modules/plethysmography/box_procedure.hpp"

#include <cmath>
#include <memory>

#include "modules/plethysmography/box_trial.hpp"
#include "modules/plethysmography/facts.hpp"
#include "modules/plethysmography/signals.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/static_volumes.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr float kPant_Hz = 0.8F;
constexpr double kOcclusion_s = 4.6;
constexpr std::size_t kQuietBreaths = 8;
constexpr std::size_t kQuietBreathsBetween = 5;
constexpr std::size_t kWantedClosures = 3;
constexpr std::size_t kMostClosuresInOneRun = 5;
constexpr std::size_t kBreathsAfterwards = 4;  // The first only comes back from the manoeuvre.
constexpr double kSettledDrift_kPa_s = 3e-4;

/// Whether the door should stay shut for another closure. After a poor one the patient needs
/// coaching, and the operator decides.
bool wants_another(const Live& live) {
  TestResult result{.standard = static_volume_standards().front().id};
  for (BoxTrial& box : analyse_box(live.recording, {result.standard, live.context}))
    result.trials.push_back(std::move(box.trial));
  summarise_static_volumes(result, VolumeMethod::plethysmography, live.context);
  const Trial& last = result.trials.back();
  return last.status("FRC") == Status::acceptable && last.status("VC") != Status::rejected &&
         result.next.action == NextStep::Action::another;
}

bool has_settled(Live& live) {
  if (!live.gains.settings.find("box_L_per_kPa")) live.failure = "The box has not been calibrated.";
  const double drift_kPa_s = (live.mean(box_input(), 10) - live.mean(box_input(), 10, 10)) / 10;
  live.readouts = {{"box_drift_Pa_s", 1000 * drift_kPa_s}};
  if (live.step_s < 30 || (std::abs(drift_kPa_s) > kSettledDrift_kPa_s && !live.operator_went_on))
    return false;
  live.recording.set(fact::kBoxGain, live.gains.settings.find("box_L_per_kPa").value_or(0));
  if (live.gains.settings.find("box_time_constant_s"))
    live.recording.set(fact::kBoxTimeConstant, *live.gains.settings.find("box_time_constant_s"));
  return true;
}

}  // namespace

Procedure box_procedure(const DeviceInfo& device, const StudyContext& context) {
  Procedure procedure = steps::with_breathing_sensor(device);
  procedure.needs.set(Input::flow).set(Input::mouth).set(box_input());
  procedure.drives = {Output::shutter};
  procedure.recorded = {Input::flow, Input::mouth, box_input()};
  procedure.recorded_outputs = {Output::shutter};
  procedure.needed_keys = {"weight_kg"};
  procedure.keys.push_back(fact::kBoxVolume(device.apparatus[box_volume()]));
  procedure.keys.push_back(fact::kDeadSpace(device.apparatus.mouthpiece_dead_space_L));

  if (const double own = device.apparatus.resistance_kPa_s_L; own > 0)
    procedure.keys.push_back(fact::kApparatusResistance(own));

  Step quiet = steps::end_expiration(kQuietBreaths);
  quiet.text =
      "Nose clip on, hands flat on the cheeks. Normal breathing gives the resistance loops; then "
      "the shutter closes.";
  quiet.starts_recording = true;
  // They show whether the resting level has shifted, as it does when air passes the lips.
  Step afterwards = steps::recover(20);
  afterwards.done = [from = std::optional<std::size_t>()](Live& live) mutable {
    if (!from) from = live.breaths.total();
    return live.operator_went_on || live.breaths.total() > *from + kBreathsAfterwards;
  };
  procedure.steps = {steps::warm_sensor(),
                     {"settle",
                      "Door shut. Waiting for the box's temperature to settle.",
                      {},
                      has_settled,
                      240,
                      "The box did not settle. Check the door, and for draughts."},
                     steps::zero_flow(),
                     quiet,
                     {"pant",
                      "The shutter is closed: gentle panting, in time with the beat.",
                      {pant_cue(), kPant_Hz},
                      [](Live& live) { return live.operator_went_on; },
                      kOcclusion_s,
                      "",
                      {Output::shutter}},
                     steps::breathe_in_fully(),
                     steps::breathe_out_fully(),
                     afterwards};
  // A first run goes on to grade A. A later one makes up what is missing of three, and at least
  // one.
  const std::size_t made = context.trials_made.value_or(kWantedClosures);
  const std::size_t closures =
      made == 0 ? kMostClosuresInOneRun : kWantedClosures - std::min(made, kWantedClosures - 1);
  const std::vector<Step> closure(procedure.steps.end() - 4, procedure.steps.end());
  const auto is_over = std::make_shared<bool>(false);
  for (std::size_t number = 2; number <= closures; ++number) {
    Step again = steps::end_expiration(kQuietBreathsBetween);
    again.text = phrase("The door stays shut. Normal breathing, and then closure {}.", number);
    again.skipped = [is_over](const Live& live) {
      return *is_over = *is_over || !wants_another(live);
    };
    procedure.steps.push_back(again);
    for (Step step : closure) {
      step.skipped = [is_over](const Live& /*live*/) { return *is_over; };
      procedure.steps.push_back(std::move(step));
    }
  }
  for (Step& step : procedure.steps) step.outputs.set(vent_output());
  return procedure;
}

}  // namespace pftlab::plethysmography
