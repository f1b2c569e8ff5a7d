#pragma once

#include "daq/device/device.hpp"
#include "models/instruments/correction.hpp"

namespace pftlab {

constexpr double kOxygenInAir_pct = 20.95;

/// The calibrations of a device's sensors. They come before the interlocks, which so guard the
/// patient by true readings.
class Corrections {
 public:
  Corrections() = default;
  Corrections(const DeviceInfo& device, const Values& settings);

  void apply(Scan& scan) const;
  /// What the converter saw of a scan that was corrected.
  double volts(const Scan& scan, Input input) const;
  const Correction& of(Input input) const { return each_[input]; }

 private:
  double oxygen_error(const Scan& scan, Input input) const {
    return per_oxygen_[input] * (scan[Input::o2] - kOxygenInAir_pct);
  }

  PerInput<Correction> each_{};
  PerInput<VoltScale> scales_{};
  std::vector<Input> corrected_;
  PerInput<double> per_oxygen_{};
};

}  // namespace pftlab
