#include "modules/plethysmography/lung_level.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kMargin_s = 0.1;
// An expiration that ends this near the shutter's closing was ended by it.
constexpr double kCutShort_s = 0.3;
constexpr std::size_t kMostBreaths = 15;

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

std::vector<Breath> quiet_breaths(const Signal& volume, Range span) {
  std::vector<Turn> turns = breathing_turns(volume);
  std::erase_if(turns, [&](const Turn& turn) { return turn.time_s < span.from; });
  std::vector<Breath> quiet = tidal_only(find_breaths(turns, span.to));
  if (quiet.size() > kMostBreaths) quiet.erase(quiet.begin(), quiet.end() - kMostBreaths);
  return quiet;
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
  const Range before{span.from, occlusion.from - kCutShort_s};
  const bool occluded = occlusion.to > occlusion.from;
  const double zero_L_s =
      occluded
          ? zero_flow(breathing.flow.between(occlusion.from + kMargin_s, occlusion.to - kMargin_s),
                      level.zero_error_L_s)
          : 0;
  breathing.remove_flow_offset(zero_L_s);

  level.quiet = quiet_breaths(breathing.volume, before);
  if (const double drift_L_s = significant_drift({level.quiet}); drift_L_s != 0) {
    // If the breaths were level before the zero was taken off, it was a steady leak, not a zero.
    const bool leaked = std::abs(drift_L_s + zero_L_s) < std::abs(drift_L_s) / 3;
    if (!leaked) {
      level.drift_L = drift_L_s * (level.quiet.back().end.time_s - level.quiet.front().end.time_s);
      level.step_L = drift_L_s * (occlusion.to - occlusion.from);  // Cancels the correction's own.
    }
    breathing.remove_flow_offset(drift_L_s);
    level.quiet = quiet_breaths(breathing.volume, before);
  }
  level.resting = resting_level(level.quiet);
  if (!occluded) return level;
  level.step_L += hold_still(breathing.volume, occlusion);
  if (!level.resting) return level;

  level.shutter_above_rest_L = level.resting->mean_L() - breathing.volume.at(occlusion.to);
  std::vector<Turn> after = breathing_turns(breathing.volume);
  std::erase_if(after, [&](const Turn& turn) {
    return turn.time_s < occlusion.from || turn.time_s > span.to;
  });
  level.linked =
      measure_subdivisions(after, level.resting->mean_L(), level.resting->tidal_volume_L);
  return level;
}

}  // namespace pftlab::plethysmography
