#pragma once

#include <deque>

#include "daq/device/device.hpp"
#include "daq/virtual/faults.hpp"
#include "daq/virtual/physics.hpp"

namespace pftlab::virtual_lab {

/// Transducers and a 16-bit converter: lag, drift, non-linearity, noise and quantisation.
class Sensors {
 public:
  explicit Sensors(unsigned seed) : chance_(seed) {}

  /// `truth` has the flow in L/s at the sensor's screen, and the rest in their channels' units.
  Scan read(PerInput<double> truth, double step_s, const Faults& faults);

 private:
  Chance chance_;
  std::optional<PerInput<double>> lagged_;
  std::deque<double> box_history_;
  double flow_zero_V_ = 0.018;
  Scan last_;
};

}  // namespace pftlab::virtual_lab
