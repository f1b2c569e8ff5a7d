#pragma once

#include "daq/device/device.hpp"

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
    operator_stop
  };
  Cause cause = Cause::operator_stop;
  std::string text;
};

constexpr double kLowestOxygen_pct = 19;
constexpr double kHighestCo2_pct = 2;
constexpr double kWarningCo2_pct = 0.5;
constexpr double kLongestShutter_s = 8;

/// The limits that no plugin can lift. docs/safety.md lists each hazard.
class Interlocks {
 public:
  /// Without a patient the tap stays shut, and test gases may pass the analysers.
  Interlocks(DeviceInfo device, bool patient_present)
      : device_(std::move(device)), patient_present_(patient_present) {}

  /// For every scan, in order.
  std::optional<Alarm> check(const Scan& scan);
  /// Before outputs are set.
  std::optional<Alarm> check(Outputs wanted, double now_s);

 private:
  std::optional<Alarm> check_sensors(const Scan& scan);
  std::optional<Alarm> check_circuit(const Scan& scan);
  /// Whether `condition` has held for `needed_s`; `held_s` keeps the count.
  bool persists(double& held_s, bool condition, double needed_s) const;

  DeviceInfo device_;
  bool patient_present_;
  Scan last_;
  PerInput<double> unchanged_s_{};
  PerInput<double> implausible_s_{};
  PerInput<double> clipped_s_{};
  double low_oxygen_s_ = 0;
  double high_co2_s_ = 0;
  double blower_on_s_ = 0;
  double no_circulation_s_ = 0;
  double at_stop_s_ = 0;
  std::optional<double> shutter_since_s_;
  double shutter_last_s_ = 0;
};

}  // namespace pftlab
