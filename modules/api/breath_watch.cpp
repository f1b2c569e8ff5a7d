#include "modules/api/breath_watch.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kReversal_L = 0.06;
constexpr double kJustTurned_L = 0.008;
constexpr std::size_t kRemembered = 8;

}  // namespace

void BreathWatch::add(double time_s, double volume_L) {
  volume_L_ = volume_L;
  const double beyond_L = expiring_ ? volume_L - extreme_L_ : extreme_L_ - volume_L;
  if (std::exchange(started_, true) && beyond_L < 0) {
    if (beyond_L > -kReversal_L) return;
    if (expiring_) {
      ends_.push_back({extreme_s_, extreme_L_, extreme_L_ - inspired_to_L_});
      ++total_;
      if (ends_.size() > kRemembered) ends_.pop_front();
    } else {
      inspired_to_L_ = extreme_L_;
    }
    expiring_ = !expiring_;
  }
  extreme_L_ = volume_L;
  extreme_s_ = time_s;
}

double BreathWatch::tidal_volume_L() const {
  std::vector<double> sizes;
  sizes.reserve(ends_.size());
  for (const End& end : ends_) sizes.push_back(end.expired_L);
  return sizes.empty() ? 0 : median(sizes);
}

bool BreathWatch::is_steady(std::size_t count, double share) const {
  if (ends_.size() < count) return false;
  const auto [low, high] = std::ranges::minmax_element(
      ends_.end() - static_cast<std::ptrdiff_t>(count), ends_.end(), {}, &End::level_L);
  return high->level_L - low->level_L <= share * tidal_volume_L();
}

bool BreathWatch::at_end_expiration() const {
  return expiring_ && !ends_.empty() && extreme_L_ - volume_L_ > kJustTurned_L &&
         extreme_L_ - inspired_to_L_ > 0.7 * tidal_volume_L();
}

}  // namespace pftlab
