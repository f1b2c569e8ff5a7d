#include "daq/device/board_clock.hpp"

#include <algorithm>
#include <vector>

namespace pftlab {

namespace {

constexpr double kClockWindow_s = 0.25;
constexpr double kShortestFit_s = 1.5;
constexpr double kLongestFit_s = 30;  // So that a clock that warms up is followed.

}  // namespace

void BoardClock::add(double sample, double now_s) {
  const Arrival arrival{sample * stated_s_, now_s - sample * stated_s_};
  if (earliest_.empty() && !of_this_window_) offset_s_ = arrival.lag_s;
  offset_s_ -= std::max(0.0, time_of(sample) - now_s);

  if (!of_this_window_) window_ends_s_ = arrival.stated_s + kClockWindow_s;
  if (!of_this_window_ || arrival.lag_s < of_this_window_->lag_s) of_this_window_ = arrival;
  if (arrival.stated_s < window_ends_s_) return;

  earliest_.push_back(*of_this_window_);
  of_this_window_.reset();
  while (span_s() > kLongestFit_s) earliest_.pop_front();
  if (span_s() >= kShortestFit_s) fit();
}

/// The edge of the lower convex hull that spans the middle.
void BoardClock::fit() {
  const auto slope = [](const Arrival& a, const Arrival& b) {
    return (b.lag_s - a.lag_s) / (b.stated_s - a.stated_s);
  };
  std::vector<Arrival> hull;
  for (const Arrival& next : earliest_) {
    while (hull.size() > 1 && slope(hull.end()[-2], hull.back()) >= slope(hull.back(), next))
      hull.pop_back();
    hull.push_back(next);
  }
  const auto after =
      std::ranges::upper_bound(hull, hull.front().stated_s + span_s() / 2, {}, &Arrival::stated_s);
  slope_ = slope(after[-1], *after);
  offset_s_ = after->lag_s - slope_ * after->stated_s;
}

}  // namespace pftlab
