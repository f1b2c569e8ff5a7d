#include "models/physiology/breaths.hpp"

#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kSmallestBreath_L = 0.08;  // Heartbeats move up to about 40 mL.
constexpr double kSmoothing_s = 0.1;
constexpr double kShortestTidalBreath_s = 1.2;  // 50 a minute: beyond a child at rest.

void mark_tidal(std::vector<Breath>& breaths) {
  std::vector<double> sizes;
  for (const Breath& breath : breaths) {
    if (breath.duration_s() >= kShortestTidalBreath_s)
      sizes.push_back(std::max(breath.inspired_L(), breath.expired_L()));
  }
  if (sizes.empty()) return;
  // Below the median, because half the breaths of a short recording may be manoeuvres.
  const double usual_L = quantile(sizes, 0.35);
  for (Breath& breath : breaths) {
    const auto [less, more] = std::minmax({breath.inspired_L(), breath.expired_L()});
    breath.tidal = breath.duration_s() >= kShortestTidalBreath_s && less > 0.45 * usual_L &&
                   more < 1.75 * usual_L && more - less < 0.6 * usual_L;
  }
}

}  // namespace

std::vector<Turn> breathing_turns(const Signal& volume) {
  return turning_points(smoothed(volume, kSmoothing_s), kSmallestBreath_L);
}

std::vector<Breath> find_breaths(std::span<const Turn> turns, double until_s) {
  std::vector<Breath> breaths;
  for (std::size_t i = 0; i + 2 < turns.size() && turns[i + 2].time_s <= until_s; ++i) {
    if (turns[i].is_peak) breaths.push_back({turns[i], turns[i + 1], turns[i + 2]});
  }
  // The last turn may be where the recording stopped, part of the way through an expiration.
  if (!breaths.empty() && breaths.back().end.index == turns.back().index &&
      breaths.back().expired_L() < 0.9 * breaths.back().inspired_L()) {
    breaths.pop_back();
  }
  mark_tidal(breaths);
  return breaths;
}

std::vector<Breath> tidal_only(std::span<const Breath> breaths) {
  std::vector<Breath> tidal;
  std::ranges::copy_if(breaths, std::back_inserter(tidal), &Breath::tidal);
  return tidal;
}

std::optional<RestingLevel> resting_level(std::span<const Breath> tidal) {
  if (tidal.empty()) return std::nullopt;
  std::vector<double> times;
  std::vector<double> levels;
  std::vector<double> sizes;
  std::vector<double> durations;
  for (const Breath& breath : tidal) {
    times.push_back(breath.end.time_s);
    levels.push_back(breath.end.value);
    sizes.push_back((breath.inspired_L() + breath.expired_L()) / 2);
    durations.push_back(breath.duration_s());
  }
  return RestingLevel{fit_line(times, levels), standard_deviation(levels), tidal.size(),
                      mean(sizes), 60 / median(durations)};
}

double significant_drift(const std::vector<std::vector<Breath>>& runs) {
  std::vector<double> times;
  std::vector<double> levels;
  double freedom = -1;
  for (const auto& run : runs) {
    if (run.size() < 2) continue;
    const Line trend = resting_level(run)->trend;
    for (const Breath& breath : run) {
      times.push_back(breath.end.time_s - trend.mean_x);
      levels.push_back(breath.end.value - trend.mean_y);
    }
    freedom += run.size() - 1;
  }
  if (freedom < 1) return 0;
  const Line pooled = fit_line(times, levels);
  const double error = pooled.slope_error * std::sqrt((times.size() - 2) / freedom);
  // A slope fitted to chance would add error to every volume, so twice the usual margin is asked.
  return std::abs(pooled.slope) > 2 * t_95(freedom) * error ? pooled.slope : 0;
}

Signal without_drift(Signal volume, double drift_L_s) {
  for (std::size_t i = 0; i < volume.size(); ++i)
    volume.samples[i] -= drift_L_s * volume.time_of(i);
  return volume;
}

}  // namespace pftlab
