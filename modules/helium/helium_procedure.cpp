#include "modules/helium/helium_procedure.hpp"

#include <algorithm>
#include <cmath>

#include "modules/api/circuit_steps.hpp"
#include "modules/api/common_steps.hpp"
#include "modules/helium/rebreathing.hpp"

namespace pftlab::helium {
namespace {

using Kind = CircuitTask::Kind;

constexpr double kLongestRebreathing_s = 600;
constexpr double kShortestRebreathing_s = 90;
constexpr double kReadEvery_s = 15;
constexpr double kSettlingIn_s = 30;
constexpr double kUnknownInspiration_L = 4;

/// Enough for a full inspiration, and no more, since a large circuit magnifies the meter's error.
double air_to_add_L(const StudyContext& context) {
  const auto vc_L = std::max(context.earlier.find("VC"), context.earlier.find("FVC"));
  const double inspiration_L =
      std::max(context.earlier.find("IC").value_or(0), vc_L ? 0.8 * *vc_L : kUnknownInspiration_L);
  return std::clamp(inspiration_L, 2.0, 5.0);  // The oxygen and helium add a margin of about 1 L.
}

/// Two readings in a row must show equilibrium, by the same rule that will judge the recording.
auto until_equilibrium() {
  return [next_reading_s = 2 * kReadEvery_s, settled = 0](Live& live) mutable {
    live.readouts.set("rebreathing_s", live.step_s);
    if (live.step_s >= next_reading_s) {
      next_reading_s += kReadEvery_s;
      const auto run = read_rebreathing(live.recording);
      if (!run || !run->level) return false;
      live.readouts.set("FRC", run->frc_L());
      live.readouts.set("helium_change_pct", run->fall_pct(run->reading_s));
      settled = run->equilibration_s() && live.step_s >= kShortestRebreathing_s ? settled + 1 : 0;
    }
    const bool time_is_up = live.step_s >= kLongestRebreathing_s;
    return (settled >= 2 || time_is_up || live.operator_went_on) &&
           live.breaths.at_end_expiration();
  };
}

Step switch_in(const DeviceInfo& device) {
  Step step = steps::end_expiration(4);
  step.text = "Nose clip on and normal breathing. The tap turns at the end of a breath out.";
  if (device.inputs.has(Input::flow)) {
    step.done = [ready = step.done](Live& live) {
      return ready(live) && (live.step_s >= kSettlingIn_s || live.operator_went_on);
    };
  } else {
    step.text = "Nose clip on and normal breathing. Go on at the very end of a breath out.";
    step.waits_for_operator = true;
  }
  step.starts_recording = true;
  return steps::with(step, {}, {Kind::mix});
}

}  // namespace

Procedure helium_procedure(const DeviceInfo& device, const StudyContext& context) {
  Procedure procedure = steps::with_helium_circuit(air_to_add_L(context), true);
  procedure.drives.set(Output::tap);
  procedure.recorded = {Input::volume, Input::helium, Input::o2, Input::co2};
  procedure.recorded_outputs = {Output::tap};
  procedure.records_oxygen = true;
  procedure.recorded_period_s = 0.04;
  procedure.keys = {{"conditions", "ATPS"},
                    {"dead_space_L", std::to_string(device.apparatus.circuit_dead_space_L)}};
  if (device.inputs.has(Input::flow))
    procedure.steps.push_back(steps::with(steps::zero_flow(), {}, {Kind::mix}));
  procedure.steps.push_back(switch_in(device));

  const auto on_circuit = [&](Step step) {
    procedure.steps.push_back(steps::with(std::move(step), {Output::tap}, {Kind::hold_level}));
  };
  on_circuit({"rebreathe",
              "Quiet breathing on the circuit, until helium stops falling.",
              {Cue::breathe_normally},
              until_equilibrium(),
              kLongestRebreathing_s + 10});
  for (int repeat = 0; repeat < 2; ++repeat) {
    on_circuit(steps::breathe_out_fully());
    on_circuit(steps::end_expiration(2));
  }
  on_circuit(steps::breathe_out_fully());
  on_circuit(steps::breathe_in_fully());
  on_circuit(steps::recover(4));
  procedure.steps.back().text = "Back to normal breathing. The tap is about to turn to room air.";
  return procedure;
}

}  // namespace pftlab::helium
