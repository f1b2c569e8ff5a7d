#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "daq/device/corrections.hpp"
#include "daq/device/interlocks.hpp"
#include "daq/device/rate_watch.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// One run of a device under the interlocks. A device that keeps time is read on a thread of its
/// own, which waits for nothing else; any other is read by `take`. After an alarm, and at the end,
/// every output is off.
class Acquisition {
 public:
  /// `used` as for Interlocks.
  Acquisition(Device& device, bool patient_present, std::optional<Inputs> used = {},
              Corrections corrections = {});
  ~Acquisition();
  Acquisition(const Acquisition&) = delete;
  Acquisition& operator=(const Acquisition&) = delete;

  /// Replaces `scans` with those that have arrived, after a short wait. False once no more will.
  bool take(std::vector<Scan>& scans);
  void command(Outputs outputs, Prompt prompt);

  /// The operator's stop. From any thread, or a signal handler.
  void stop_now() { stop_asked_ = true; }
  /// Once `take` has returned false. Nothing if a replay merely ended.
  const std::optional<Alarm>& alarm() const { return alarm_; }

  /// Ends the run. False for as long as there is a `danger`; ask again until it is true.
  bool close();
  /// What the operator must know at once, while the outputs may be on and cannot be reached.
  Phrase danger() const;

  /// One cycle: read, check, write. Public so that a test can let the taker stall.
  void poll();

 private:
  class Queue;

  std::optional<Alarm> cycle();
  void end(std::optional<Alarm> alarm);
  void release();

  Device& device_;
  Corrections corrections_;
  std::optional<Interlocks> interlocks_;
  RateWatch rate_;
  std::unique_ptr<Queue> queue_;
  std::vector<Scan> block_;
  Outputs written_;
  double last_scan_s_ = 0;
  std::size_t untaken_scans_ = 0;
  std::optional<Alarm> alarm_;

  std::atomic<double> last_cycle_s_ = 0;
  std::atomic<int> failed_releases_ = 0;
  std::atomic<bool> close_asked_ = false;
  std::atomic<Outputs> wanted_;
  std::atomic<Prompt> prompt_;
  std::atomic<bool> answered_ = false;
  std::atomic<bool> stop_asked_ = false;
  std::atomic<bool> ended_ = false;
  std::jthread thread_;
};

}  // namespace pftlab
