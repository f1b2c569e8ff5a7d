#include "modules/spirometry/blow.hpp"

#include <algorithm>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kSmallestReversal_L = 0.05;
constexpr double kSmallestBlow_L = 0.1;
constexpr double kSmallestBreath_L = 0.1;
constexpr double kNearEmpty_L = 0.01;
constexpr double kHarmlessNoise_L = 0.001;
constexpr double kLargestSeepage_L = 0.02;
constexpr double kNoFlow_L_s = 0.01;
constexpr double kSmallestRebound_L_s = 0.3;
constexpr double kSmallestBurst_L_s = 2;
constexpr double kLongestBurst_s = 0.12;
constexpr double kSlowestFlutter_s = 0.17;
constexpr std::size_t kFewestFlutterTurns = 7;
// A quick blow has room for only a few swings, but no peal of coughs is this fast.
constexpr double kSlowestBriefFlutter_s = 0.1;
constexpr std::size_t kFewestBriefFlutterTurns = 3;

Samples part(const Signal& signal, const Turn& from, const Turn& to) {
  return Samples(signal.samples).subspan(from.index, to.index - from.index + 1);
}

/// The trough that starts the chosen expiration.
std::optional<std::size_t> strongest_expiration(const std::vector<Turn>& turns, const Signal& flow,
                                                bool by_size) {
  std::optional<std::size_t> chosen;
  double best = 0;
  for (std::size_t i = 0; i + 1 < turns.size(); ++i) {
    const double size_L = turns[i + 1].value - turns[i].value;
    if (size_L < kSmallestBlow_L) continue;
    const double strength = by_size || turns.size() <= 3
                                ? size_L
                                : size_L * largest(part(flow, turns[i], turns[i + 1]));
    if (strength > best) chosen = i;
    best = std::max(best, strength);
  }
  return chosen;
}

/// Joins what a gasp too small for a breath has split, and notes the turns around the blow.
Blow delimit(const std::vector<Turn>& turns, std::size_t first) {
  std::size_t last = first + 1;
  const auto is_gasp = [&](std::size_t peak) {
    return turns[peak].value - turns[peak + 1].value < kSmallestBreath_L;
  };
  while (first >= 2 && is_gasp(first - 1) && turns[first - 2].value < turns[first].value)
    first -= 2;
  while (last + 2 < turns.size() && is_gasp(last) && turns[last + 2].value > turns[last].value)
    last += 2;
  Blow blow{turns[first], turns[last]};
  if (first > 0) blow.filling_from = turns[first - 1];
  if (last + 1 < turns.size()) blow.refilled = turns[last + 1];
  if (last + 2 < turns.size()) blow.emptied_again = turns[last + 2];
  return blow;
}

/// The extreme of many noisy samples lies beyond the level that they scatter about.
void discount_noise(Turn& turn, const Signal& volume, double noise_L) {
  const double level = mean(volume.between(turn.time_s - 0.05, turn.time_s + 0.05));
  const double reach_L = 3 * std::max(0.0, noise_L - kHarmlessNoise_L);
  turn.value = std::clamp(level, turn.value - reach_L, turn.value + reach_L);
}

/// A little air seeps in and out while the breath is held. The blow starts at the last standstill.
void skip_seepage(Blow& blow, const Spirogram& spirogram) {
  std::size_t start = spirogram.flow.index_at(blow.peak_s);
  while (start > blow.full.index && spirogram.flow[start] > kNoFlow_L_s) --start;
  const double seeped_L = spirogram.volume[start] - blow.full.value;
  if (seeped_L > 0 && seeped_L <= kLargestSeepage_L)
    blow.full = {start, spirogram.volume.time_of(start), spirogram.volume[start]};
}

/// Floppy airways make the flow swing many times in a row, faster than anyone can cough.
std::optional<double> flutter_period_s(std::span<const Turn> turns) {
  std::vector<double> periods_s;
  const auto flutters = [&] {
    return periods_s.size() >= kFewestFlutterTurns ||
           (periods_s.size() >= kFewestBriefFlutterTurns &&
            median(periods_s) <= kSlowestBriefFlutter_s);
  };
  for (std::size_t i = 2; i < turns.size(); ++i) {
    if (const double period_s = turns[i].time_s - turns[i - 2].time_s;
        period_s <= kSlowestFlutter_s)
      periods_s.push_back(period_s);
    else if (flutters())
      break;
    else
      periods_s.clear();
  }
  return flutters() ? std::optional(median(periods_s)) : std::nullopt;
}

std::vector<Interruption> find_interruptions(const Signal& flow, std::size_t first,
                                             std::size_t last, std::vector<Turn>& peaks) {
  Signal during{{flow.samples.begin() + static_cast<std::ptrdiff_t>(first),
                 flow.samples.begin() + static_cast<std::ptrdiff_t>(last + 1)},
                flow.period_s};
  const double rebound_L_s = std::max(kSmallestRebound_L_s, 10 * noise_level(during));
  std::vector<Turn> turns = turning_points(during, rebound_L_s);
  // A cough still shows once the flutter is smoothed away.
  if (const auto period_s = flutter_period_s(turns)) {
    during = smoothed(smoothed(during, *period_s), *period_s / 2);
    turns = turning_points(during, rebound_L_s);
  }
  std::vector<Interruption> found;
  for (std::size_t i = 1; i + 1 < turns.size(); ++i) {
    const Turn& dip = turns[i];
    const double rim = std::min(turns[i - 1].value, turns[i + 1].value);
    // Sound curves have shoulders and ripples too, but those keep much of their flow, and swell
    // gently.
    const double swell_s = turns[i + 1].time_s - dip.time_s;
    const bool bursts = rim - dip.value > kSmallestBurst_L_s && swell_s <= kLongestBurst_s;
    if (dip.is_peak || (!bursts && dip.value > (rim - dip.value > 1.2 ? 0.45 : 0.3) * rim))
      continue;
    const auto time_below = [&](double level) {
      std::size_t from = dip.index;
      std::size_t to = dip.index;
      while (from > 0 && during[from] < level) --from;
      while (to + 1 < during.size() && during[to] < level) ++to;
      return flow.time_of(to - from);
    };
    found.push_back({flow.time_of(first + dip.index), dip.value, turns[i + 1].value,
                     bursts && dip.value > rim / 3 ? swell_s : time_below((dip.value + rim) / 2),
                     time_below(turns[i + 1].value / 10)});
    peaks.push_back(turns[i - 1]);
  }
  return found;
}

/// The end of the stretch in which to look for peak flow, since a cough may outdo the blast.
std::size_t find_blast(Blow& blow, const Spirogram& spirogram) {
  const Signal& flow = spirogram.flow;
  std::size_t last = std::max(blow.full.index + 1, flow.index_at(blow.arrival_s));
  std::vector<Turn> peaks_before;
  blow.interruptions = find_interruptions(flow, blow.full.index, last, peaks_before);
  const auto highest = [&] {
    const Samples span(&flow.samples[blow.full.index], &flow.samples[last] + 1);
    return &*std::ranges::find(span, largest(span));
  };
  for (std::size_t k = 0; k < blow.interruptions.size(); ++k) {
    const double time_s = blow.interruptions[k].time_s;
    const bool after_blast = peaks_before[k].value >= 0.6 * *highest() &&
                             time_s - blow.full.time_s - peaks_before[k].time_s >= 0.2 &&
                             spirogram.volume.at(time_s) - blow.full.value >= 0.1 * blow.fvc_L();
    if (!after_blast) continue;
    last = flow.index_at(time_s);
    break;
  }
  const double* peak = highest();
  blow.peak_L_s = *peak;
  blow.peak_s = flow.time_of(peak - flow.samples.data());
  std::erase_if(blow.interruptions,
                [&](const Interruption& pause) { return pause.time_s < blow.peak_s; });
  return last;
}

/// Back-extrapolation along the steepest stretch of the volume-time curve.
double time_zero(const Blow& blow, const Spirogram& spirogram, double window_s, std::size_t last) {
  const Signal& volume = spirogram.volume;
  double steepest = 0;
  double from_s = 0;
  if (window_s == 0) {
    steepest = blow.peak_L_s;
    from_s = blow.peak_s;
  }
  const std::size_t half_window = volume.count(window_s / 2);
  for (std::size_t i = blow.full.index; window_s > 0 && i < last; ++i) {
    // No stretch that starts with so little left to blow can be steeper.
    if (blow.empty.value - volume[i] < steepest * window_s) break;
    if (std::max(spirogram.flow[i], spirogram.flow[std::min(i + half_window, last)]) < steepest / 2)
      continue;
    const double slope = (volume.at(volume.time_of(i) + window_s) - volume[i]) / window_s;
    if (slope <= steepest) continue;
    steepest = slope;
    from_s = volume.time_of(i);
  }
  if (steepest <= 0) return blow.full.time_s;
  return std::max(blow.full.time_s, from_s - (volume.at(from_s) - blow.full.value) / steepest);
}

}  // namespace

double crossing_s(const Signal& signal, double level, double from_s) {
  std::size_t i = signal.index_at(from_s);
  const double direction = signal[i] < level ? 1 : -1;
  if (signal[i] == level) return signal.time_of(i);
  const Samples rest = Samples(signal.samples).subspan(i);
  i += std::find_if(rest.begin(), rest.end(),
                    [&](double sample) { return direction * (level - sample) <= 0; }) -
       rest.begin();
  if (i == signal.size()) return signal.duration_s();
  return signal.time_of(i) - signal.period_s * (signal[i] - level) / (signal[i] - signal[i - 1]);
}

std::optional<Blow> find_blow(const Spirogram& spirogram, const Rules& rules, bool by_size) {
  const Signal& volume = spirogram.volume;
  const double noise_L = spirogram.flow_was_measured ? 0 : std::min(noise_level(volume), 0.01);
  const std::vector<Turn> turns =
      turning_points(volume, std::max(kSmallestReversal_L, 10 * noise_L));
  const auto first = strongest_expiration(turns, spirogram.flow, by_size);
  if (!first) return std::nullopt;
  Blow blow = delimit(turns, *first);
  discount_noise(blow.full, volume, noise_L);
  discount_noise(blow.empty, volume, noise_L);

  const double near_empty = blow.empty.value - kNearEmpty_L;
  blow.arrival_s = crossing_s(volume, near_empty, blow.full.time_s);
  std::size_t end = blow.refilled ? blow.refilled->index : volume.size() - 1;
  while (volume[end] < near_empty) --end;
  blow.end_s = volume.time_of(end);
  const std::size_t blast_end = find_blast(blow, spirogram);
  if (blow.filling_from && noise_L <= kHarmlessNoise_L) skip_seepage(blow, spirogram);
  blow.time_zero_s = time_zero(blow, spirogram, rules.steepest_window_s, blast_end);
  return blow;
}

}  // namespace pftlab::spirometry
