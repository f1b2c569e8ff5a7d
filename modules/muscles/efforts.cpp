#include "modules/muscles/efforts.hpp"

#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/muscles/facts.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kLargestZero_kPa = 1;

/// How an effort is told from what lies around it. These are our own.
struct Outline {
  double smoothing_s;
  double longest_gap_s;
  double shortest_s;
  double edge_share;  ///< Of its value, where it begins and ends.
};
constexpr Outline kHeldOutline{0.06, 0.5, 0.25, 0.2};
constexpr Outline kSniffOutline{0.01, 0.15, 0.05, 0.1};

/// The stated one, or else the level of a quiet start or end.
double zero_kPa(const Recording& recording, const Signal& mouth) {
  constexpr double kQuiet_s = 0.25;
  constexpr double kQuiet_kPa = 0.1;
  if (const auto stated = recording.number(fact::kMouthZero)) return *stated;
  for (const double from_s : {0.0, mouth.duration_s() - kQuiet_s}) {
    const Signal part = mouth.part({from_s, from_s + kQuiet_s});
    const Signal calm = smoothed(part, 0.1).part({0.05, kQuiet_s - 0.05});
    if (const double level = mean(part.samples);
        spread(calm.samples) < kQuiet_kPa && std::abs(level) < kLargestZero_kPa)
      return level;
  }
  return 0;
}

std::vector<Range> raised_spans_s(const Signal& smooth, const Outline& outline) {
  // Quiet breaths and false starts lie under a fifth of the strongest effort.
  const double level_kPa =
      std::max(kLeastEffort_kPa, largest(smoothed(smooth, 2 * outline.shortest_s).samples) / 5);
  std::vector<Range> spans;
  for (std::size_t i = 0; i < smooth.size(); ++i) {
    if (smooth[i] < level_kPa) continue;
    const double time_s = smooth.time_of(i);
    if (spans.empty() || time_s - spans.back().to > outline.longest_gap_s + smooth.period_s)
      spans.push_back({time_s, time_s});
    spans.back().to = time_s;
  }
  std::erase_if(spans, [&](Range span) { return span.to - span.from < outline.shortest_s; });
  return spans;
}

void take_best_mean(Effort& effort, const Signal& area, double window_s) {
  if (area.duration_s() < window_s) return;
  const double latest_s = area.duration_s() - window_s;
  const std::size_t last = area.index_at(
      std::min(std::max(effort.span_s.from, effort.span_s.to - window_s / 2), latest_s));
  for (std::size_t i = area.index_at(std::min(effort.span_s.from - window_s / 2, latest_s));
       i <= last; ++i) {
    const double from_s = std::min(area.time_of(i), latest_s);
    if (const double mean_kPa = area.slope(from_s, from_s + window_s);
        mean_kPa > effort.value_kPa) {
      effort.value_kPa = mean_kPa;
      effort.best_s = {from_s, from_s + window_s};
    }
  }
}

void take_peak(Effort& effort, const Signal& smooth) {
  const Samples part = smooth.between(effort.span_s.from, effort.span_s.to);
  const auto peak = std::ranges::max_element(part);
  const double time_s = effort.span_s.from + smooth.time_of(peak - part.begin());
  effort.best_s = {time_s, time_s};
  effort.value_kPa = *peak;
}

/// Moves both ends to where the pressure passes `level_kPa`, but not out of `room_s`.
Range edges_s(const Signal& smooth, Range span_s, Range room_s, double level_kPa) {
  std::size_t first = smooth.index_at(span_s.from);
  std::size_t last = smooth.index_at(span_s.to);
  while (first < last && smooth[first] < level_kPa) ++first;
  while (last > first && smooth[last] < level_kPa) --last;
  while (first > smooth.index_at(room_s.from) && smooth[first - 1] >= level_kPa) --first;
  while (last < smooth.index_at(room_s.to) && smooth[last + 1] >= level_kPa) ++last;
  return {smooth.time_of(first), smooth.time_of(last)};
}

}  // namespace

Signal effort_pressure_kPa(const Recording& recording, const Manoeuvre& manoeuvre) {
  Signal pressure = recording.raw("mouth_kPa");
  const double zero = zero_kPa(recording, pressure);
  for (double& sample : pressure.samples) sample = manoeuvre.sign * (sample - zero);
  return pressure;
}

std::vector<Effort> find_efforts(const Signal& pressure, const Manoeuvre& manoeuvre,
                                 const MuscleSettings& settings) {
  const Outline& outline = manoeuvre.is_sniff ? kSniffOutline : kHeldOutline;
  const Signal smooth = smoothed(pressure, outline.smoothing_s);
  const Signal area = integrated(pressure);
  const std::vector<Range> spans = raised_spans_s(smooth, outline);
  std::vector<Effort> efforts;
  for (std::size_t k = 0; k < spans.size(); ++k) {
    Effort& effort = efforts.emplace_back(Effort{spans[k], spans[k]});
    if (manoeuvre.is_sniff)
      take_peak(effort, smooth);
    else
      take_best_mean(effort, area, settings.mean_over_s);
    const Range room_s{k > 0 ? spans[k - 1].to : 0,
                       k + 1 < spans.size() ? spans[k + 1].from : smooth.duration_s()};
    if (effort.value_kPa > 0)
      effort.span_s = edges_s(smooth, spans[k], room_s, outline.edge_share * *effort.value_kPa);
  }
  return efforts;
}

}  // namespace pftlab::muscles
