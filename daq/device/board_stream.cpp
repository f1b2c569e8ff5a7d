#include "daq/device/board_stream.hpp"

#include <algorithm>
#include <cmath>
#include "daq/device/wiring.hpp"

namespace pftlab {

namespace {

constexpr double kKeptScans_s = 5;
constexpr double kLargestClockError =
    0.05;  // Beyond any oscillator. Its stated rate is then wrong.
constexpr double kSureOfClock_s = 3;

/// Catmull and Rom's, between the middle two.
double cubic(const std::array<double, 4>& y, double share) {
  const double curve =
      2 * y[0] - 5 * y[1] + 4 * y[2] - y[3] + share * (3 * (y[1] - y[2]) + y[3] - y[0]);
  return y[1] + share / 2 * (y[2] - y[0] + share * curve);
}

}  // namespace

bool BoardStream::is_followed() const {
  return !info().inputs.empty() && info().period_s <= kLongestFollowedPeriod_s;
}

void BoardStream::fail(const Phrase& cause) {
  has_failed_ = true;
  state_.trouble = cause;
}

void BoardStream::start() {
  state_ = {state_.name};
  scans_.clear();
  first_ = passed_ = 0;
  has_failed_ = false;
  inputs_.clear();
  for (const InputInfo& known : known_inputs()) {
    if (info().inputs.has(known.input)) inputs_.push_back(known.input);
  }
  try {
    device_->start();
    clock_ = BoardClock(info().period_s);
  } catch (const DeviceError& problem) {
    fail(words_of(problem));
  }
}

void BoardStream::collect(const std::function<double()>& now_s) {
  if (has_failed_) return;
  arrived_.clear();
  try {
    device_->read(arrived_);
  } catch (const DeviceError& problem) {
    return fail(words_of(problem));
  }

  if (arrived_.empty()) {
    if (count() > 0 && now_s() - heard_s_ > std::max(kLongestSilence_s, 3 * info().period_s))
      state_.trouble = phrase("The device {} has stopped sending.", state_.name);
    return;
  }
  heard_s_ = now_s();
  state_.trouble = {};
  for (const Scan& scan : arrived_) state_.lost_frames += scan.lost_frames;
  scans_.insert(scans_.end(), arrived_.begin(), arrived_.end());
  for (; scans_.size() > 4 + kKeptScans_s / info().period_s; ++first_) scans_.pop_front();

  clock_.add(count() - 1, heard_s_);
  if (clock_.span_s() >= kSureOfClock_s / 2)
    state_.rate_Hz = 1 / (clock_.stretch() * info().period_s);
  if (is_followed() && clock_.span_s() >= kSureOfClock_s &&
      std::abs(clock_.stretch() - 1) > kLargestClockError)
    fail(phrase("The device {} sends at {:.4g} Hz, and should at {:.4g} Hz.", state_.name,
                *state_.rate_Hz, 1 / info().period_s));
}

bool BoardStream::reaches(double place) const {
  return std::ceil(place) + (place == std::floor(place) ? 0 : 1) < count();
}

const Scan& BoardStream::at(double place) const {
  return scans_[static_cast<std::size_t>(std::clamp(place - first_, 0.0, scans_.size() - 1.0))];
}

void BoardStream::fill(Scan& scan, double place) {
  if (scans_.empty() || (!state_.trouble.empty() && !reaches(place))) {
    scan.absent = scan.absent | info().inputs;
    return;
  }
  const double below = std::floor(place);
  for (const Input input : inputs_)
    scan.values[input] =
        cubic({at(below - 1)[input], at(below)[input], at(below + 1)[input], at(below + 2)[input]},
              place - below);

  const Scan& nearest = at(std::round(place));
  scan.clipped = scan.clipped | nearest.clipped;
  scan.absent = scan.absent | nearest.absent;
  scan.bridged = scan.bridged | (place >= count() ? info().inputs : nearest.bridged);
  for (passed_ = std::max(passed_, first_); passed_ <= std::round(place) && passed_ < count();
       ++passed_) {
    scan.lost_frames += at(passed_).lost_frames;
    scan.bridged = scan.bridged | at(passed_).bridged;
  }
}

void BoardStream::fill_with_latest(Scan& scan) {
  if (state_.trouble.empty()) return fill(scan, count() - 1.0);
  scan.absent = scan.absent | info().inputs;
}

}  // namespace pftlab
