#include "modules/toolkit/common_steps.hpp"

#include <fmt/core.h>
#include <cmath>
#include "models/study/facts.hpp"
#include "modules/toolkit/bench_steps.hpp"

namespace pftlab::steps {
namespace {

constexpr double kStillness_s = 3;
constexpr double kSteadyShare = 0.15;  // Of the tidal volume (ATS/ERS 2019).
constexpr double kLeastMovement_L = 0.15;
constexpr double kPlateau_L = 0.012;
constexpr double kPlainlyDeep = 3;  // Tidal volumes.
constexpr double kUsualBreath_s = 4;

bool breathes_quietly(Live& live, std::size_t count) {
  if (live.step_s < 0.1) live.breaths.reset();
  // Some people's level never holds that still, so each further ten seconds ask less of it.
  const double late_s = std::max(0.0, live.step_s - kUsualBreath_s * count);
  const bool enough =
      live.breaths.ends().size() >= count &&
      live.breaths.is_steady(std::min<std::size_t>(count, 3), kSteadyShare * (1 + late_s / 10));
  return enough || (live.operator_went_on && !live.breaths.ends().empty());
}

}  // namespace

Procedure with_breathing_sensor(const DeviceInfo& device) {
  if (!device.inputs.has(Input::flow) && device.inputs.has(Input::volume)) {
    // A full breath in takes more from the bell than a full breath out adds to it.
    const auto level_L = static_cast<float>(std::round(1.1 * device.apparatus.bell_capacity_L) / 2);
    return {.steps = {checks::instruct(phrase("Flush the bell, and fill it with {:g} L of fresh "
                                              "air. Then the patient goes on the mouthpiece.",
                                              level_L),
                                       {Cue::fill_bell, level_L})},
            .needs = {Input::volume, Input::spirometer_temperature, Input::barometer},
            .recorded = {Input::volume},
            .keys = {fact::kConditions("ATPS")}};
  }
  return {.steps = {warm_sensor(), zero_flow()},
          .needs = {Input::flow, Input::room_temperature, Input::barometer, Input::humidity},
          .recorded = {Input::flow},
          .keys = {fact::kConditions("ATP")}};
}

Step warm_sensor() {
  const auto is_warm = [](Live& live) {
    return !live.device.outputs.has(Output::heater) ||
           live.mean(Input::sensor_temperature, 0.5) > 29.5;
  };
  return {"warm", "The flow sensor is warming up.",
          {},     is_warm,
          600,    "The flow sensor did not reach 30 °C. Check its heater."};
}

Step zero_flow() {
  const auto zeroed = [](Live& live) {
    if (live.step_s < kStillness_s || !live.flow_is_still(kStillness_s)) return false;
    live.zero_flow(kStillness_s);
    return true;
  };
  return {"zero", "Zeroing: keep the patient off the mouthpiece.",
          {},     zeroed,
          60,     "The flow could not be zeroed, because air kept moving through the sensor."};
}

Step quiet_breathing(std::size_t count) {
  return {"quiet",
          "Nose clip on, lips sealed, and normal breathing.",
          {Cue::breathe_normally},
          [count](Live& live) { return breathes_quietly(live, count); },
          120,
          "No steady breathing was seen."};
}

Step end_expiration(std::size_t count) {
  Step step = quiet_breathing(count);
  step.done = [count](Live& live) {
    return breathes_quietly(live, count) && live.breaths.at_end_expiration();
  };
  return step;
}

Step breathe_in_fully() {
  const auto is_full = [](Live& live) {
    const double moved_L = live.step_extremes_L.to - live.volume_L;
    // A breath that is hardly deeper than a quiet one shows only by its plateau that it is full.
    const double still_s = moved_L > kPlainlyDeep * live.breaths.tidal_volume_L() ? 0.4 : 1;
    return live.operator_went_on || (moved_L > kLeastMovement_L && live.step_s > 1 + still_s &&
                                     live.volume_change_L(still_s) > -kPlateau_L);
  };
  return {"inspire", "All the way in: more, more.", {Cue::breathe_in_fully}, is_full, 12};
}

Step breathe_out_fully() {
  const auto is_empty = [](Live& live) {
    const bool moved = live.volume_L - live.step_extremes_L.from > kLeastMovement_L;
    // An obese patient may have next to nothing to give.
    return live.operator_went_on ||
           (live.step_s > (moved ? 2 : 4) && live.volume_change_L(1) < kPlateau_L);
  };
  return {"expire",
          "Slowly all the way out, until nothing is left.",
          {Cue::breathe_out_fully},
          is_empty,
          20};
}

Step recover(double seconds) {
  return {"recover", "Back to normal breathing.", {Cue::breathe_normally}, {}, seconds};
}

Step with(Step step, Outputs outputs, CircuitTask circuit) {
  step.outputs = outputs;
  step.circuit = circuit;
  return step;
}

}  // namespace pftlab::steps
