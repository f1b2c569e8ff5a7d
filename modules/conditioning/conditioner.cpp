#include "modules/conditioning/conditioner.hpp"

#include <fmt/core.h>

#include <cmath>

#include "daq/device/interlocks.hpp"
#include "modules/conditioning/hand_feed.hpp"
#include "modules/conditioning/uptake_estimate.hpp"

namespace pftlab::conditioning {
namespace {

using Kind = CircuitTask::Kind;

constexpr double kSensor_C = 30;  // ECSC 1993, 3.6.3
constexpr double kMixing_s = 15;
constexpr double kPulse_L = 0.005;  // Keeps the valve from chattering.
constexpr double kCo2PerOxygen = 0.85;
constexpr double kUsualUptake_L_min = 0.3;
constexpr double kNearlySpent = 0.8;

std::optional<double> ventilation_L_s(const BreathWatch& breaths) {
  const auto& ends = breaths.ends();
  if (ends.size() < 4) return std::nullopt;
  return breaths.tidal_volume_L() * (ends.size() - 1) / (ends.back().time_s - ends.front().time_s);
}

class Conditioner : public Controller {
 public:
  void step(Live& live, const CircuitTask& task, Outputs& outputs) override {
    const double passed_s = live.time_s - last_s_;
    last_s_ = live.time_s;
    if (task.kind != task_.kind || task.valve != task_.valve) begin(live, task);
    outputs.set(Output::heater, live.device.outputs.has(Output::heater) && live.time_s > 0 &&
                                    live.mean(Input::sensor_temperature, 0.2) < kSensor_C);
    if (task.kind == Kind::rest) return;

    outputs.set(Output::blower);
    if (task.kind == Kind::flush) flush(live, outputs);
    if (task.kind == Kind::dose)
      dose(live, task.analyser, task.target_pct(gas_L(live), task.air_L), task.valve, outputs);
    if (task.kind == Kind::add_air)
      outputs.set(Output::air_valve, !(live.circuit_ready = is_filled(live)));
    if (task.kind != Kind::hold_level) return;
    if (live.device.outputs.has(Output::oxygen_valve) && live.device.inputs.has(Input::volume)) {
      hold_level(live, passed_s, outputs);
    } else {
      live.absorber_used_L += kCo2PerOxygen * kUsualUptake_L_min / 60 * passed_s;
      hand_feed_.follow(live);
    }
    watch_absorber(live);
  }

 private:
  void begin(const Live& live, const CircuitTask& task) {
    task_ = task;
    dosed_ = false;
    fill_to_L_ = live.mean(Input::volume, 0.5) + (task.kind == Kind::add_air ? task.air_L : 0);
    mixing_since_s_ = live.time_s - kMixing_s;
    if (task.kind == Kind::hold_level)
      uptake_.emplace(live.volume_L, ventilation_L_s(live.breaths));
    breaths_seen_ =
        live.breaths.total() + 1;  // The one at which the tap turned is already counted.
  }

  bool is_filled(const Live& live) const { return live.mean(Input::volume, 0.04) >= fill_to_L_; }
  static double gas_L(const Live& live) {
    return live.device.apparatus.circuit_volume_L + live.mean(Input::volume, 0.5);
  }

  static void flush(Live& live, Outputs& outputs) {
    outputs.set(Output::flush_valve);
    const auto near = [&](Input input, double value, double margin) {
      return !live.device.inputs.has(input) || std::abs(live.mean(input, 1) - value) < margin;
    };
    const bool tracer_gone = std::ranges::all_of(known_inputs(), [&](const InputInfo& info) {
      return !info.is_tracer ||
             std::abs(live.mean(info.input, 2) - live.mean(info.input, 2, 5)) < 0.02;
    });
    live.circuit_ready = live.step_s > 10 && near(Input::volume, 0, 0.1) &&
                         near(Input::o2, kOxygenInAir_pct, 1) && near(Input::co2, 0, 0.2) &&
                         tracer_gone;
  }

  /// Analysers are slow and the bell is not, so each dose is measured by the bell, mixed, then
  /// read.
  void dose(Live& live, Input analyser, double target_pct, Output valve, Outputs& outputs) {
    if (filling_ && is_filled(live)) {
      filling_ = false;
      mixing_since_s_ = live.time_s;
    }
    if (!filling_ && live.time_s - mixing_since_s_ >= kMixing_s && !live.circuit_ready) {
      // Without an analyser, one dose into room air must do.
      const bool blind = !live.device.inputs.has(analyser);
      const double in_air_pct = analyser == Input::o2 ? kOxygenInAir_pct : 0;
      const double lacking_pct = target_pct - (blind ? in_air_pct : live.mean(analyser, 1));
      live.circuit_ready = blind ? dosed_ : lacking_pct < 0.015 * target_pct;
      dosed_ = filling_ = !live.circuit_ready;
      fill_to_L_ = live.mean(Input::volume, 0.5) +
                   (blind ? 0.97 : 0.9) * gas_L(live) * lacking_pct / (100 - target_pct);
    }
    outputs.set(valve, filling_);
  }

  void hold_level(Live& live, double passed_s, Outputs& outputs) {
    if (live.now.outputs.has(Output::oxygen_valve)) {
      const double added_L = live.device.apparatus.oxygen_flow_L_min / 60 * passed_s;
      live.oxygen_L += added_L;
      live.absorber_used_L += kCo2PerOxygen * added_L;
    }
    uptake_->pass(passed_s);
    if (live.breaths.total() > breaths_seen_) {
      breaths_seen_ = live.breaths.total();
      const BreathWatch::End& end = live.breaths.ends().back();
      const double ago_s = live.time_s - end.time_s;
      uptake_->observe(end.level_L - live.oxygen_L + uptake_->rate_L_min() / 60 * ago_s, ago_s);
    }
    const double owed_L = uptake_->taken_L() - live.oxygen_L;
    filling_ = owed_L > (filling_ ? -kPulse_L : kPulse_L);
    outputs.set(Output::oxygen_valve, filling_);
    live.readouts.set("oxygen_L_min", uptake_->rate_L_min());

    live.warning = {};
  }

  static void watch_absorber(Live& live) {
    if (live.warning.empty() &&
        live.absorber_used_L > kNearlySpent * live.device.apparatus.absorber_capacity_L)
      live.warning = "The CO2 absorber is nearly used up.";
    if (live.mean(Input::co2, 2) > kWarningCo2_pct)
      live.warning = phrase("CO2 is over {:g} %: the absorber is failing.", kWarningCo2_pct);
  }

  CircuitTask task_;
  double last_s_ = 0;
  bool filling_ = false;
  bool dosed_ = false;
  HandFeed hand_feed_;
  double fill_to_L_ = 0;
  double mixing_since_s_ = 0;
  std::optional<UptakeEstimate> uptake_;
  std::size_t breaths_seen_ = 0;
};

}  // namespace

std::unique_ptr<Controller> make_conditioner() { return std::make_unique<Conditioner>(); }

}  // namespace pftlab::conditioning
