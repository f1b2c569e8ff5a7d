#include "modules/oscillometry/artefacts.hpp"

#include "models/physiology/breaths.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::oscillometry {

namespace {

// The figures are our own. Within a breath, the impedance at 19 Hz of an ill lung moves by a third.
constexpr double kLeakShare = 0.6;
constexpr double kShutShare = 2;
constexpr double kShutInAPauseShare = 1.3;
constexpr double kShortestArtefact_s = 0.3;
constexpr double kSettled_s = 1.5;
constexpr double kCoughShare = 2;
constexpr double kCoughAbove_L_s = 0.15;

constexpr Fault kCoughed{"cough", Status::acceptable, "A breath with a cough was cut out."};
constexpr Fault kSwallowed{"swallow", Status::acceptable,
                           "A breath in which the throat closed was cut out: keep the tongue under "
                           "the mouthpiece, and do not swallow."};
constexpr Fault kLeaked{
    "leak", Status::acceptable,
    "A breath with a leak was cut out: keep the lips tight, and the nose clip on."};

std::vector<Range> spans_where(std::size_t moments, double shortest_s,
                               const std::function<bool(std::size_t)>& holds) {
  std::vector<Range> spans;
  for (std::size_t first = 0, end = 0; first < moments; first = end + 1) {
    for (end = first; end < moments && holds(end);) ++end;
    if (end > first && (end - first) * Oscillations::kMoment_s >= shortest_s - 1e-9)
      spans.push_back({first * Oscillations::kMoment_s, (end - 1) * Oscillations::kMoment_s});
  }
  return spans;
}

/// A leak may last for most of a trial, so the lung is the highest level that is kept up while air
/// moves.
double sealed_level(const Oscillations& waves, double moving_L_s) {
  const Signal& size = waves.midband();
  double level = median(size.samples);
  for (std::size_t moment = 0; size.time_of(moment) + kSettled_s <= size.duration_s(); ++moment) {
    const double from_s = size.time_of(moment);
    const Samples flows = waves.breathing().between(from_s, from_s + kSettled_s);
    if (2 * std::ranges::count_if(flows, [&](double flow) { return std::abs(flow) > moving_L_s; }) >
        std::ssize(flows))
      level = std::max(level, smallest(size.between(from_s, from_s + kSettled_s)));
  }
  return level;
}

/// Narrow airways open as air is drawn in, so those moments have a level of their own.
double inward_level(const Oscillations& waves, const Signal& size, double moving_L_s) {
  double level = 0;
  for (const Range span_s : spans_where(waves.moments(), 0.5, [&](std::size_t moment) {
         return waves.breathing()[moment] < -moving_L_s;
       }))
    level = std::max(level, median(size.between(span_s.from, span_s.to)));
  return level;
}

}  // namespace

std::vector<Artefact> find_artefacts(const Oscillations& waves) {
  const Signal& size = waves.midband();
  const Signal& flow = waves.breathing();
  const double moving_L_s = 0.08 * (quantile(flow.samples, 0.9) - quantile(flow.samples, 0.1));
  const double level = sealed_level(waves, moving_L_s);

  std::vector<Artefact> found;
  const auto add = [&](const Fault& kind, double shortest_s,
                       const std::function<bool(std::size_t)>& holds) {
    for (const Range span_s : spans_where(waves.moments(), shortest_s, holds)) {
      const auto meets_it = [&](const Artefact& other) {
        return other.kind != &kind && other.span_s.from <= span_s.from + 0.1 &&
               other.span_s.to >= span_s.to - 0.1;
      };
      if (std::ranges::none_of(found, meets_it)) found.push_back({&kind, span_s});
    }
  };

  std::vector<double> peaks;
  for (std::size_t second = 0; second <= size.duration_s(); ++second)
    peaks.push_back(largest(waves.flutter().between(second, second + 1.0)));
  const double usual_L_s = quantile(peaks, 0.3);
  Signal lowest_tone = size;
  for (std::size_t moment = 0; moment < waves.moments(); ++moment)
    lowest_tone.samples[moment] = std::abs(waves.impedance(0, moment));
  const double inward = inward_level(waves, size, moving_L_s);
  const double open_level = inward > 0 ? std::min(level, inward) : level;
  const double open_low_level =
      kLeakShare * std::max(level, inward_level(waves, lowest_tone, moving_L_s));
  const auto is_leaking = [&](std::size_t moment) {
    const bool is_outward =
        smallest(flow.between(flow.time_of(moment) - 0.2, flow.time_of(moment) + 0.2)) > moving_L_s;
    // A leak lowers the impedance at every tone.
    return size[moment] < kLeakShare * (is_outward ? level : open_level) &&
           std::abs(waves.impedance(0, moment)) < open_low_level;
  };
  // A leak lets more of the waves through, but never as a blast.
  add(kCoughed, 0, [&](std::size_t moment) {
    return waves.flutter()[moment] > kCoughShare * usual_L_s + kCoughAbove_L_s &&
           largest(flow.between(flow.time_of(moment) - 0.15, flow.time_of(moment) + 0.15)) >
               quantile(flow.samples, 0.9);
  });
  add(kLeaked, kShortestArtefact_s, is_leaking);
  add(kSwallowed, kShortestArtefact_s, [&](std::size_t moment) {
    // Airways that choke on a breath out are open again once no air moves.
    if (std::abs(flow[moment]) < moving_L_s / 4 && size[moment] > kShutShare * open_level)
      return true;
    return size[moment] >
           (std::abs(flow[moment]) < moving_L_s ? kShutInAPauseShare : kShutShare) * level;
  });
  std::ranges::sort(found, {}, [](const Artefact& one) { return one.span_s.from; });
  return found;
}

std::vector<Range> whole_breaths(const Oscillations& waves) {
  const Signal volume = integrated(waves.breathing());
  std::vector<Range> spans;
  for (const Breath& breath : find_breaths(breathing_turns(volume), volume.duration_s()))
    spans.push_back({breath.start.time_s, breath.end.time_s});
  return spans;
}

}  // namespace pftlab::oscillometry
