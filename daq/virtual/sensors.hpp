#pragma once

#include <deque>

#include "daq/device/device.hpp"
#include "daq/virtual/faults.hpp"
#include "daq/virtual/physics.hpp"

namespace pftlab::virtual_lab {

struct Transducer {
  Range range;  ///< Of the converter.
  double noise = 0;
  double lag_s = 0;
  double delay_s = 0;  ///< In a sample line. The wiring then states it, with the lag.
};

/// Transducers and a 16-bit converter: lag, drift, non-linearity, noise and quantisation.
class Sensors {
 public:
  explicit Sensors(unsigned seed) : chance_(seed), added_chance_(~seed) {}

  /// `truth` has the flow in L/s at the sensor's screen, and the rest in their channels' units.
  Scan read(PerInput<double> truth, double step_s, const Faults& faults);

  /// Its range spans 10 V either way.
  static VoltScale scale_of(Input input);
  const Scan& last() const { return last_; }

 private:
  void convert(Input input, const Transducer& transducer, double truth, double step_s,
               const Faults& faults, Chance& chance);

  Chance chance_;
  Chance added_chance_;  ///< Its own, so that a plugin changes no other sensor's noise.
  std::optional<PerInput<double>> lagged_;

  double flow_zero_V_ = 0.018;
  Scan last_;
  PerInput<std::deque<double>> sample_lines_;
};

}  // namespace pftlab::virtual_lab
