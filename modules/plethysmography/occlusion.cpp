#include "modules/plethysmography/occlusion.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kShortestOcclusion_s = 0.8;
constexpr double kLargestLeak_L_s = 0.2;
constexpr double kSmallestEffort_kPa = 0.1;
// Some twenty times the resistance of an open mouthpiece.
constexpr double kClosedImpedance_kPa_s_L = 2;

template <typename Holds>
std::vector<Range> runs_where(const Signal& signal, Holds holds) {
  std::vector<Range> runs;
  for (std::size_t i = 0; i < signal.size(); ++i) {
    const std::size_t first = i;
    while (i < signal.size() && holds(i)) ++i;
    if (i > first && signal.time_of(i - first) >= kShortestOcclusion_s)
      runs.push_back({signal.time_of(first), signal.time_of(i - 1)});
  }
  return runs;
}

std::vector<Range> occlusions_from_signals(const BoxSignals& box) {
  const Signal flow = smoothed(box.breathing.flow, 0.1);
  const double zero_kPa = median(box.mouth.samples);
  const auto pressed = [&](std::size_t i) {
    return std::abs(box.mouth[i] - zero_kPa) >
           std::max(kSmallestEffort_kPa, kClosedImpedance_kPa_s_L * std::abs(flow[i]));
  };
  std::vector<Range> found;
  for (const Range still :
       runs_where(flow, [&](std::size_t i) { return std::abs(flow[i]) < kLargestLeak_L_s; })) {
    std::vector<double> efforts_s;
    for (std::size_t i = flow.index_at(still.from); i <= flow.index_at(still.to); ++i) {
      if (pressed(i)) efforts_s.push_back(flow.time_of(i));
    }
    // A breath held after the shutter opens is still too, but at the room's pressure.
    if (flow.time_of(efforts_s.size()) >= kShortestOcclusion_s)
      found.push_back({std::max(still.from, efforts_s.front() - 0.1), efforts_s.back()});
  }
  return found;
}

}  // namespace

std::vector<Range> find_occlusions(const Recording& recording, const BoxSignals& box) {
  if (!recording.has("shutter")) return occlusions_from_signals(box);
  const Signal& shutter = recording.raw("shutter");
  const std::vector<Range> stated =
      runs_where(shutter, [&](std::size_t i) { return shutter[i] > 0.5; });
  return stated.empty() ? occlusions_from_signals(box) : stated;
}

Lag find_lag(const Signal& reference, const Signal& later, Range span, double longest_s,
             double sign) {
  constexpr double step_s = 0.01;
  const auto count = static_cast<std::size_t>(std::max(0.0, span.to - span.from) / step_s);
  const int reach = static_cast<int>(longest_s / step_s);
  if (count < 20) return {};
  // Changes over 60 ms leave out drift, and most of the noise.
  const auto changes = [&](const Signal& signal, double from_s, std::size_t size) {
    constexpr std::size_t apart = 6;
    std::vector<double> values(size + apart);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = signal.at(from_s - 0.03 + i * step_s);
    for (std::size_t i = 0; i < size; ++i) values[i] = values[i + apart] - values[i];
    values.resize(size);
    return values;
  };
  const std::vector<double> fixed = changes(reference, span.from, count);
  const std::vector<double> moved =
      changes(later, span.from - reach * step_s, count + 2 * static_cast<std::size_t>(reach));
  std::vector<double> matches = correlations_along(fixed, moved);
  for (double& match : matches) match *= sign;
  const std::size_t best = std::ranges::max_element(matches) - matches.begin();
  double between = 0;
  if (best > 0 && best + 1 < matches.size()) {
    const double curvature = matches[best - 1] - 2 * matches[best] + matches[best + 1];
    if (curvature < 0) between = (matches[best - 1] - matches[best + 1]) / (2 * curvature);
  }
  return {(best + between - reach) * step_s, matches[best]};
}

}  // namespace pftlab::plethysmography
