#pragma once

#include "daq/device/device.hpp"
#include "daq/recording/recording.hpp"

namespace pftlab {

/// A recording as a device, as fast as it is read. It has no outputs, and ends with its last
/// sample.
class Replay : public Device {
 public:
  explicit Replay(const Recording& recording);

  const DeviceInfo& info() const override { return info_; }
  void start() override { next_ = 0; }
  void stop() override {}
  void read(std::vector<Scan>& scans) override;
  void write(Outputs /*outputs*/) override {}
  double now_s() const override { return next_ * info_.period_s; }

 private:
  DeviceInfo info_;
  PerInput<std::vector<double>> samples_;
  std::size_t size_ = 0;
  std::size_t next_ = 0;
};

}  // namespace pftlab
