#pragma once

#include <deque>
#include <functional>
#include <memory>
#include "daq/device/board_clock.hpp"
#include "daq/device/device.hpp"

namespace pftlab {

/// The recent scans of one of several boards, which can be read at any moment of its own clock.
class BoardStream {
 public:
  BoardStream(std::string name, std::unique_ptr<Device> device)
      : state_{std::move(name)}, device_(std::move(device)) {}

  Device& device() const { return *device_; }
  const DeviceInfo& info() const { return device_->info(); }
  const BoardClock& clock() const { return clock_; }
  const BoardState& state() const { return state_; }
  bool is_followed() const;
  /// How many scans there have been.
  std::size_t count() const { return first_ + scans_.size(); }

  // A failure of either becomes its `trouble`.
  void start();
  void collect(const std::function<double()>& now_s);

  /// Whether the scans around this place have arrived.
  bool reaches(double place) const;
  /// Sets this board's inputs. Between scans they follow a cubic.
  void fill(Scan& scan, double place);
  void fill_with_latest(Scan& scan);

 private:
  const Scan& at(double place) const;
  void fail(const Phrase& cause);

  BoardState state_;
  std::unique_ptr<Device> device_;
  std::vector<Input> inputs_;
  BoardClock clock_{1};
  std::deque<Scan> scans_;
  std::vector<Scan> arrived_;
  std::size_t first_ = 0;   ///< The number of the oldest that is kept.
  std::size_t passed_ = 0;  ///< Their losses have been told.
  double heard_s_ = 0;
  bool has_failed_ = false;
};

}  // namespace pftlab
