#include "models/physiology/wander.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kSteadyScatter_L = 0.02;
constexpr double kShiftByDeepBreath_L = 0.05;
constexpr double kNormalPerMedianDeviation = 1.4826;

std::vector<double> levels_of(std::span<const Breath> breaths) {
  std::vector<double> levels(breaths.size());
  std::ranges::transform(breaths, levels.begin(), [](const Breath& one) { return one.end.value; });
  return levels;
}

/// The sums of a straight line's fit, about the means.
struct Sums {
  double time_time = 0;
  double time_level = 0;
  double level_level = 0;

  void add(Samples times, Samples levels) {
    const double mean_time = mean(times);
    const double mean_level = mean(levels);
    for (std::size_t i = 0; i < times.size(); ++i) {
      time_time += std::pow(times[i] - mean_time, 2);
      time_level += (times[i] - mean_time) * (levels[i] - mean_level);
      level_level += std::pow(levels[i] - mean_level, 2);
    }
  }
  double slope() const { return time_level / time_time; }
};

}  // namespace

double Drift::beyond_wander(double errors) const {
  return std::abs(slope) > errors * error ? slope * (1 - std::pow(errors * error / slope, 2)) : 0;
}

Drift drift_of(const std::vector<std::vector<Breath>>& runs) {
  Sums within;
  std::vector<double> run_times;
  std::vector<double> run_levels;
  double freedom = -1;
  for (const auto& run : runs) {
    if (run.empty()) continue;
    std::vector<double> times(run.size());
    std::ranges::transform(run, times.begin(), [](const Breath& one) { return one.end.time_s; });
    const std::vector<double> levels = levels_of(run);
    within.add(times, levels);
    run_times.push_back(mean(times));
    run_levels.push_back(mean(levels));
    freedom += run.size() - 1;
  }
  if (freedom < 1) return {};
  const double scatter_L =
      std::sqrt(std::max(0.0, within.level_level - within.slope() * within.time_level) / freedom) *
      t_95(freedom) / 2;
  const Drift inside{within.slope(), kWanderInflation * scatter_L / std::sqrt(within.time_time)};
  if (run_times.size() < 2) return inside;

  Sums between;
  between.add(run_times, run_levels);
  const Drift across{between.slope(),
                     std::hypot(scatter_L, kShiftByDeepBreath_L) / std::sqrt(between.time_time)};
  const double both = std::hypot(inside.error, across.error);
  if (std::abs(across.slope - inside.slope) > 3 * both) return inside;
  return {std::lerp(inside.slope, across.slope, std::pow(inside.error / both, 2)),
          inside.error * across.error / both};
}

double robust_scatter_L(std::span<const Breath> quiet) {
  if (quiet.size() < 3) return 0;
  std::vector<double> levels = levels_of(quiet);
  const double middle = median(levels);
  for (double& level : levels) level = std::abs(level - middle);
  return kNormalPerMedianDeviation * median(levels);
}

double present_level_L(std::span<const Breath> quiet, std::size_t recent) {
  const std::vector<double> levels = levels_of(quiet);
  const double scatter_L = std::max(standard_deviation(levels), kSteadyScatter_L);
  return std::lerp(mean(Samples(levels).last(std::min(recent, levels.size()))), mean(levels),
                   std::pow(kSteadyScatter_L / scatter_L, 2));
}

}  // namespace pftlab
