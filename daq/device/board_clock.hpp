#pragma once

#include <deque>
#include <optional>

namespace pftlab {

/// A board's clock against the computer's. Samples can arrive late but never early, so the board's
/// time is the line that the earliest arrivals lie on (Moon, Skelly and Towsley, INFOCOM 1999).
class BoardClock {
 public:
  explicit BoardClock(double stated_period_s) : stated_s_(stated_period_s) {}

  /// The sample of this number had arrived by `now_s`.
  void add(double sample, double now_s);

  /// The true period over the stated one.
  double stretch() const { return 1 + slope_; }
  /// How long it has been watched.
  double span_s() const {
    return earliest_.empty() ? 0 : earliest_.back().stated_s - earliest_.front().stated_s;
  }
  double time_of(double sample) const { return offset_s_ + stretch() * stated_s_ * sample; }
  double sample_at(double time_s) const { return (time_s - offset_s_) / (stretch() * stated_s_); }

 private:
  struct Arrival {
    double stated_s = 0;
    double lag_s = 0;
  };

  void fit();

  double stated_s_;
  double offset_s_ = 0;
  double slope_ = 0;
  std::deque<Arrival> earliest_;  ///< Of each window.
  std::optional<Arrival> of_this_window_;
  double window_ends_s_ = 0;
};

}  // namespace pftlab
