#include "modules/plethysmography/lung_level.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/physiology/wander.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kMargin_s = 0.1;
constexpr std::size_t kMostBreaths = 15;
constexpr std::size_t kRecentBreaths = 4;  // ERS/ATS 2023 asks for three to five.
constexpr double kErrorsForDrift = 1.5;
constexpr double kLargestImbalance = 0.06;
constexpr double kLongestPant_s = 1.15;
constexpr double kShiftByManoeuvre_L = 0.2;  // A deep breath alone moves the level this far.

/// No air passes a closed shutter, so the flow there is the zero error, but for any brief leak.
double zero_flow(Samples closed, double& standard_error) {
  const double centre = median(closed);
  const double reach = 5 * (quantile(closed, 0.75) - quantile(closed, 0.25)) + 0.005;
  std::vector<double> usual;
  std::ranges::copy_if(closed, std::back_inserter(usual),
                       [&](double flow) { return std::abs(flow - centre) <= reach; });
  standard_error = standard_deviation(usual) / std::sqrt(usual.size());
  return mean(usual);
}

/// The duration of the breaths in which most of the time is spent.
double usual_duration_s(std::span<const Breath> breaths) {
  std::vector<double> durations(breaths.size());
  std::ranges::transform(breaths, durations.begin(), &Breath::duration_s);
  std::ranges::sort(durations);
  double left_s = std::accumulate(durations.begin(), durations.end(), 0.0) / 2;
  return *std::ranges::find_if(durations, [&](double one) { return (left_s -= one) <= 0; });
}

std::vector<Breath> quiet_breaths(const Breathing& before, double closed_s) {
  std::vector<Breath> quiet = tidal_only(before.breaths());
  if (quiet.empty()) return quiet;
  // Neither panting with the shutter open, nor an expiration that the shutter cut short, is rest.
  std::erase_if(quiet, [&, shortest_s = usual_duration_s(quiet) / 2](const Breath& breath) {
    return breath.duration_s() < shortest_s || breath.end.time_s > closed_s - kMargin_s / 2;
  });
  if (quiet.size() > kMostBreaths) quiet.erase(quiet.begin(), quiet.end() - kMostBreaths);
  return quiet;
}

double last_rate_per_min(std::span<const Breath> breaths) {
  std::vector<double> durations;
  for (auto breath = breaths.rbegin(); breath != breaths.rend() && durations.size() < 7; ++breath) {
    if (breath->duration_s() > kLongestPant_s) durations.push_back(breath->duration_s());
  }
  return durations.empty() ? 0 : 60 / median(durations);
}

/// For a sensor that reads `share` too much of the air going out, and as much too little going in.
void remove_imbalance(Spirogram& breathing, double share) {
  double before_L = breathing.volume[0];
  double moved_L = 0;
  for (double& sample : breathing.volume.samples) {
    moved_L += std::abs(sample - std::exchange(before_L, sample));
    sample -= share * moved_L;
  }
  for (double& sample : breathing.flow.samples) sample -= share * std::abs(sample);
}

/// The flow's zero is known from the shutter, so a drift that is left goes with the air that moves.
/// Returns whether it changed `breathing`.
bool remove_drift(Spirogram& breathing, double zero_L_s, LungLevel& level) {
  const auto resting = resting_level(level.quiet);
  if (!resting) return false;
  const Drift drift = drift_of({level.quiet});
  const double moved_L_s = 2 * resting->tidal_volume_L * resting->rate_per_min / 60;
  const double drift_L_s = drift.beyond_wander(kErrorsForDrift);
  level.imbalance_error = std::min(drift.error, std::abs(drift_L_s)) / moved_L_s;
  if (drift_L_s == 0) return false;
  // If the breaths were level before the zero was taken off, it was a steady leak, not a zero.
  if (std::abs(drift.slope + zero_L_s) < std::abs(drift.slope) / 3 &&
      std::abs(drift.slope) > kLargestImbalance * moved_L_s) {
    breathing.remove_flow_offset(drift.slope);
    return true;
  }
  level.drift_L = drift_L_s * (level.quiet.back().end.time_s - level.quiet.front().end.time_s);
  remove_imbalance(breathing, drift_L_s / moved_L_s);
  return true;
}

/// Air that passes the lips as the shutter opens is seen by no sensor, but the quiet breaths
/// afterwards then end at another level.
std::optional<double> find_shift(const Breathing& after, const LungLevel& level) {
  const double from_s = std::max(level.linked.in.time_s, level.linked.out.time_s);
  std::vector<double> offsets_L;
  for (const Breath& breath : tidal_only(after.breaths())) {
    if (breath.start.time_s > from_s) offsets_L.push_back(breath.end.value - level.rest_L);
  }
  // The first breath after a deep one may end anywhere.
  if (offsets_L.size() < 2) return std::nullopt;
  const double wander_L = std::max(level.resting->scatter_L, standard_deviation(offsets_L));
  const double limit_L = kShiftByManoeuvre_L + 3 * wander_L +

                         level.imbalance_error * 2 * level.linked.range_L();
  const double shift_L = median(offsets_L);
  // Some people take many breaths to come back down from full lungs.
  if (std::abs(offsets_L.front()) - std::abs(offsets_L.back()) >
      std::abs(shift_L) / 4 + 2 * level.resting->scatter_L)
    return std::nullopt;
  return std::abs(shift_L) > limit_L ? std::optional(shift_L) : std::nullopt;
}

/// Holds the volume still while the shutter is closed, and returns what it had moved by.
double hold_still(Signal& volume, Range closed) {
  const double before_L = mean(volume.between(closed.from, closed.from + kMargin_s));
  const double step_L = mean(volume.between(closed.to - kMargin_s, closed.to)) - before_L;
  const std::size_t last = volume.index_at(closed.to);
  for (std::size_t i = volume.index_at(closed.from); i < volume.size(); ++i)
    volume.samples[i] = i <= last ? before_L : volume[i] - step_L;
  return step_L;
}

}  // namespace

LungLevel follow_lung_level(Spirogram& breathing, Range span, Range occlusion) {
  LungLevel level;
  const Range before{span.from, occlusion.from};
  const bool occluded = occlusion.to > occlusion.from;
  const double zero_L_s =
      occluded
          ? zero_flow(breathing.flow.between(occlusion.from + kMargin_s, occlusion.to - kMargin_s),
                      level.zero_error_L_s)
          : 0;
  breathing.remove_flow_offset(zero_L_s);

  Breathing at_rest(breathing.volume, before);
  level.quiet = quiet_breaths(at_rest, occlusion.from);
  if (remove_drift(breathing, zero_L_s, level)) {
    at_rest = Breathing(breathing.volume, before);
    level.quiet = quiet_breaths(at_rest, occlusion.from);
  }
  level.resting = resting_level(level.quiet);
  level.last_rate_per_min = last_rate_per_min(at_rest.breaths());
  if (level.resting) level.rest_L = present_level_L(level.quiet, kRecentBreaths);
  if (!occluded) return level;

  level.step_L = hold_still(breathing.volume, occlusion);
  if (!level.resting) return level;
  level.shutter_above_rest_L = level.rest_L - breathing.volume.at(occlusion.to);
  const Range afterwards{occlusion.to, span.to};
  const Breathing after(breathing.volume, afterwards, at_rest.usual());
  const auto measure = [&](double level_L) {
    return after.manoeuvre({occlusion.from, span.to}, {.mean_y = level_L},
                           robust_scatter_L(level.quiet));
  };
  level.linked = measure(level.rest_L);
  level.shift_L = find_shift(after, level);
  if (level.shift_L) level.linked = measure(level.rest_L + *level.shift_L);
  return level;
}

}  // namespace pftlab::plethysmography
