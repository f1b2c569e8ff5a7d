#pragma once

#include "daq/device/device.hpp"
#include "daq/virtual/physics.hpp"

namespace pftlab::virtual_lab {

constexpr double kSyringe_L = 3;

constexpr Mixture kTestGas{0.09, 0.30, 0.05};

/// An engineer with a syringe, a weight, test gas and a manometer.
class Bench {
 public:
  explicit Bench(unsigned seed) : chance_(seed) {}

  void step(double step_s, Prompt prompt);

  double syringe_flow_L_s = 0;  ///< Through the flow sensor.
  double injected_L = 0;        ///< Into the circuit, in this step.
  Mixture injected;
  double last_injection_L = 0;
  double load_kPa = 0;
  double mouth_kPa = 0;

  std::optional<Mixture> gas;  ///< At the analysers, in place of the circuit's.

  double stopwatch_s = 0;

 private:
  void stroke(double step_s, double peak_L_s);

  Chance chance_;
  Prompt prompt_;
  double since_s_ = 0;
  double stroke_s_ = 0;
  double stroked_s_ = 0;
  double direction_ = -1;

  double left_to_inject_L_ = 0;
};

}  // namespace pftlab::virtual_lab
