#pragma once

#include <vector>
#include "daq/device/device.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

struct Alarm {
  enum class Cause {
    low_oxygen,
    high_co2,
    blower_stopped,
    bell_at_stop,
    stuck_sensor,
    implausible_sensor,
    shutter_too_long,
    forbidden_outputs,
    overrun,
    device_lost,
    no_samples,
    program_stalled,
    operator_stop,
    added_limit,
    wrong_rate
  };
  Cause cause = Cause::operator_stop;
  Phrase text;
  bool outputs_are_off = true;
};

constexpr double kLowestOxygen_pct = 19;
constexpr double kHighestCo2_pct = 2;
constexpr double kWarningCo2_pct = 0.5;
constexpr double kLongestShutter_s = 8;
/// By any output that closes it: a breath hold of 12 s, and the time to react.
constexpr double kLongestClosedAirway_s = 15;

/// A plugin's own interlock. It is data, so no plugin's code runs on the thread that guards the
/// patient. It is broken once all of its conditions have held for `longest_s`.
struct Limit {
  std::string id;
  std::optional<Input> input;  ///< It reads outside `allowed`, with a patient present.
  Range allowed;
  std::optional<Output> output;  ///< It is on.
  double longest_s = 0;
  Phrase alarm;
  /// For an input that swings: a moment inside `allowed` takes back only this share of its time.
  std::optional<double> forgiven_share;
};

/// It holds for every run from now on.
void add_limit(const Limit& limit);

/// Those that fill the closed circuit.
inline Outputs gas_valves() {
  return tracer_valves() | Outputs{Output::oxygen_valve, Output::air_valve};
}
/// The sensors that guard against what these outputs can do.
Inputs guards_of(Outputs outputs);

/// The limits that no plugin can lift. docs/safety.md lists each hazard.
class Interlocks {
 public:
  /// Without a patient the tap stays shut, and test gases may pass the analysers.
  /// Only the sensors in `used` can stop the run, and those that guard an output while it is on.
  Interlocks(DeviceInfo device, bool patient_present, std::optional<Inputs> used = {})
      : device_(std::move(device)),
        patient_present_(patient_present),
        watched_(used.value_or(device_.inputs) & device_.inputs),
        limits_(added_limits()),
        broken_s_(limits_.size()) {}

  /// For every scan, in order.
  std::optional<Alarm> check(const Scan& scan);
  /// Before outputs are set.
  std::optional<Alarm> check(Outputs wanted, double now_s);

 private:
  std::optional<Alarm> check_sensors(const Scan& scan);
  std::optional<Alarm> check_circuit(const Scan& scan);
  std::optional<Alarm> check_added_limits(const Scan& scan);
  static std::span<const Limit> added_limits();

  /// One closing of the airway, with any openings that were too short to breathe in.
  struct Closing {
    std::optional<double> since_s;
    double last_s = 0;

    double lasted_s(Outputs closers, Outputs wanted, Outputs in_force, double now_s);
  };

  /// Whether `condition` has held for `needed_s`; `held_s` keeps the count.
  bool persists(double& held_s, bool condition, double needed_s) const;

  DeviceInfo device_;
  bool patient_present_;
  Inputs watched_;
  Outputs gas_valves_ = gas_valves();
  Scan last_;
  PerInput<double> unchanged_s_{};
  PerInput<double> implausible_s_{};
  PerInput<double> clipped_s_{};
  PerInput<double> bridged_s_{};
  double low_oxygen_s_ = 0;
  double high_co2_s_ = 0;
  double blower_on_s_ = 0;
  double no_circulation_s_ = 0;
  double at_stop_s_ = 0;
  Closing shutter_;
  Closing airway_;
  std::span<const Limit> limits_;
  std::vector<double> broken_s_;
};

}  // namespace pftlab
