#pragma once

#include <string>
#include <vector>

#include "daq/recording/signals.hpp"

namespace pftlab::virtual_lab {

/// What is wrong with the instruments. As made, nothing.
struct Faults {
  double flow_gain = 1;
  double screen_fouling = 0;      ///< Extra reading, as a share, for each L/s.
  double circuit_leak_L_min = 0;  ///< At 0.3 kPa.
  double clock_rate = 1;
  double syringe_leak_L_min = 0;
  double thermometer_error_C = 0;

  bool no_oxygen = false;
  bool absorber_spent = false;
  bool blower_stopped = false;
  bool heater_stuck_on = false;
  bool overrun = false;
  bool unplugged = false;
  bool silent = false;
  Inputs stuck;
  PerInput<std::optional<double>>
      forced{};  ///< A reading in place of the sensor's, with its noise.

  std::vector<std::string> of_instruments;  ///< Those that plugins have added.

  /// A sensor reads this much more than the truth: as a share, and in its own unit.
  struct Drift {
    double span = 0;
    double zero = 0;
  };
  PerInput<Drift> drift{};
  PerInput<double> late_s{};  ///< Beyond what the wiring states.
  int failing_writes = 0;     ///< So many of the next writes to the outputs fail.

  /// Throws InputError for an unknown name.
  void add(std::string_view name);
};

std::vector<std::string> fault_names();

}  // namespace pftlab::virtual_lab
