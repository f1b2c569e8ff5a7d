#pragma once

#include <functional>
#include <vector>
#include "daq/device/board_stream.hpp"

namespace pftlab {

/// Boards with their own clocks as one device, whose scans keep the computer's time. The board with
/// the flow leads. Another that fails stops only the tests that use it, unless it has outputs.
class JoinedDevice : public Device {
 public:
  /// The first `exact` boards have crystals. Where one of them leads, its scans pass untouched.
  JoinedDevice(DeviceInfo whole, std::vector<BoardStream> boards, std::size_t exact,
               std::function<double()> clock = {});

  const DeviceInfo& info() const override { return info_; }
  void start() override;
  void stop() override;
  void read(std::vector<Scan>& scans) override;
  void write(Outputs outputs) override;
  double now_s() const override { return clock_ ? clock_() : Device::now_s(); }
  std::vector<BoardState> boards() const override;

 private:
  void collect(std::span<BoardStream> some);
  void await_first_scans(std::span<BoardStream> some);
  bool is_ready(double time_s) const;

  DeviceInfo info_;
  std::vector<BoardStream> boards_;
  std::size_t exact_;
  std::function<double()> clock_;
  BoardStream* lead_ = nullptr;  ///< Null where all are slow.
  double place_ = 0;             ///< Of the next scan among the lead's, or else its time.
};

}  // namespace pftlab
