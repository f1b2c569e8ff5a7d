#pragma once

#include <mutex>

#include "modules/api/trace.hpp"
#include "modules/host/channel_meter.hpp"
#include "modules/host/procedure_run.hpp"

namespace pftlab {

/// A run as it stood at one moment.
struct RunFrame {
  std::size_t step_number = 0;
  std::size_t step_count = 0;
  Step step;  ///< Without its `done`.
  double step_s = 0;
  Values readouts;  ///< The procedure's own, and every input and output by its name.
  Phrase warning;
  std::optional<double> virtual_reading;
  std::vector<Pen> pens;
  std::chrono::steady_clock::time_point sampled;  ///< When the oldest of its news came in.
  Phrase spoilt;
  Phrase danger;  ///< The readouts are then empty, since they would be stale.
  std::vector<Aim> aims;
  std::vector<Tally> tallies;  ///< Those that this step takes.
};

/// Steps a run on the instruments' thread, and passes frames to the screen and keys back. A screen
/// that stalls costs the run nothing.
class RunFeed {
 public:
  // The screen's side.
  void prepare(std::vector<Trace> traces);
  std::optional<RunFrame> take();
  void stop() { stop_ = true; }
  /// Counts only for the step that the operator saw.
  void go_on(std::size_t step_number, std::optional<double> answer = {});
  void press(std::size_t tally);
  void set_by_hand(Outputs outputs) { by_hand_ = outputs; }
  void set_has_keyboard(bool has) { has_keyboard_ = has; }
  bool has_keyboard() const { return has_keyboard_; }
  /// Whether a board's run has sent no news for a second.
  bool is_stale() const;
  /// Of a device that keeps no time of its own.
  void set_speed(double speed) { speed_ = speed; }

  void drive(ProcedureRun& run);

 private:
  struct Wish {
    std::size_t step_number = 0;
    std::optional<double> answer;
  };
  void obey(ProcedureRun& run);
  void publish(const ProcedureRun& run, std::vector<Pen>& pens,
               std::chrono::steady_clock::time_point sampled);

  std::mutex mutex_;
  std::vector<Trace> traces_;
  std::optional<RunFrame> frame_;
  std::optional<Wish> wish_;
  std::vector<std::size_t> pressed_;
  std::atomic<bool> stop_ = false;
  std::atomic<bool> has_keyboard_ = true;
  std::atomic<std::chrono::steady_clock::time_point> news_due_{
      std::chrono::steady_clock::time_point::max()};
  ChannelMeter meter_;
  std::atomic<Outputs> by_hand_;
  std::atomic<double> speed_ = 1;
};

}  // namespace pftlab
