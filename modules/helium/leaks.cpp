#include "modules/helium/leaks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/helium/slow_mixing.hpp"

namespace pftlab::helium {

const Fault kVolumeStep{
    "volume_step", Status::rejected,
    "The spirometer's level jumped, as when the mouth comes off: keep the lips sealed throughout."};

namespace {

constexpr double kSmallestStep_L = 0.2;
constexpr double kSmallestBriefLeak_L = 0.12;
constexpr double kBrief_s = 12;
constexpr double kMeterLag_s = 4;
constexpr double kFirstMixing_s = 15;        // Until then, the meter's fall gathers pace.
constexpr double kSlowestMixing_s = 240;     // A fall that fades more slowly is a leak.
constexpr double kSlowestEvenMixing_s = 80;  // The same, where there is no obstruction.

constexpr Fault kSteadyLeak{"leak", Status::rejected,
                            "Helium kept falling at a steady rate: check the lip seal, the nose "
                            "clip and the circuit, and ask about a perforated eardrum."};
constexpr Fault kBriefLeak{"leak", Status::rejected,
                           "Helium stepped down, as when the lips loosen for a breath or two: keep "
                           "them sealed throughout."};

/// A jump of the end-expirations that is sudden, lasts, and is far beyond their wander.
std::optional<double> find_volume_step(std::span<const Breath> quiet) {
  constexpr std::size_t fewest = 3;
  if (quiet.size() < 2 * fewest) return std::nullopt;
  std::vector<double> levels;
  std::vector<double> changes;
  for (const Breath& breath : quiet) levels.push_back(breath.end.value);
  for (std::size_t i = 1; i < levels.size(); ++i)
    changes.push_back(std::abs(levels[i] - levels[i - 1]));
  // Some four and a half standard deviations of the level.
  double limit_L = std::max(kSmallestStep_L, 7.5 * median(changes));
  const auto jump_L = [&](std::size_t i, std::size_t side) {
    return std::abs(median(Samples(levels).subspan(i, std::min(side, levels.size() - i))) -
                    median(Samples(levels).first(i).last(std::min(side, i))));
  };
  std::optional<double> step_s;
  for (std::size_t i = fewest; i + fewest <= levels.size(); ++i) {
    // A step may be split over two breaths, in which the level also wanders further.
    const double sudden_L =
        std::max(changes[i - 1], std::abs(levels[i] - levels[i - 2]) / std::numbers::sqrt2);
    if (sudden_L < 0.7 * limit_L || jump_L(i, 5) <= limit_L || jump_L(i, 20) < 0.7 * limit_L)
      continue;
    step_s = quiet[i].start.time_s;
    limit_L = jump_L(i, 5);
  }
  return step_s;
}

/// The air that has moved in and out by each second.
Signal ventilation(const Rebreathing& run) {
  constexpr int kStepsPerSecond = 4;
  Signal moved{std::vector<double>(run.gas.size()), run.gas.period_s};
  for (std::size_t i = 1; i < moved.size(); ++i) {
    moved.samples[i] = moved[i - 1];
    for (int k = 0; k < kStepsPerSecond; ++k) {
      const double from_s = moved.time_of(i - 1) + 1.0 * k / kStepsPerSecond;
      moved.samples[i] +=
          std::abs(run.bell.at(from_s + 1.0 / kStepsPerSecond) - run.bell.at(from_s));
    }
  }
  return moved;
}

/// How far the resting level rose around a time, as it does when oxygen is let in by hand.
double level_rise_L(const Rebreathing& run, double time_s) {
  std::vector<double> before;
  std::vector<double> after;
  for (const Breath& breath : run.quiet) {
    const double since_s = breath.end.time_s - time_s;
    if (Range{-kBrief_s - kMeterLag_s, -kMeterLag_s}.holds(since_s))
      before.push_back(breath.end.value);
    if (Range{kBrief_s / 2, 2 * kBrief_s}.holds(since_s)) after.push_back(breath.end.value);
  }
  return before.empty() || after.empty() ? 0 : std::max(0.0, mean(after) - mean(before));
}

/// Mixing slows down, unless the breathing deepens. Helium that falls faster again has leaked.
std::optional<double> find_brief_leak(const Rebreathing& run) {
  const Signal moved = ventilation(run);
  const Signal gas = smoothed(run.gas, 4);
  const auto gained = [](const Signal& signal, double from_s) {
    return signal.at(from_s + kBrief_s) - signal.at(from_s);
  };
  const std::size_t first = gas.index_at(run.switch_in_s + kFirstMixing_s + kBrief_s);
  std::vector<double> excesses_L;
  std::vector<double> ripples_L;
  for (std::size_t i = first; gas.time_of(i) + kBrief_s <= run.reading_s; ++i) {
    const double time_s = gas.time_of(i);
    const double before_L = gained(gas, time_s - kBrief_s);
    const double deeper =
        std::max(gained(moved, time_s - kMeterLag_s), gained(moved, time_s - 2 * kMeterLag_s)) /
        std::max(0.1, gained(moved, time_s - kBrief_s - kMeterLag_s));
    excesses_L.push_back(gained(gas, time_s) -
                         1.3 * std::max(1.0, deeper) * std::max(0.0, before_L));
    ripples_L.push_back(std::abs(gained(gas, time_s) - before_L));
  }
  if (excesses_L.empty()) return std::nullopt;
  // Mixing alone makes the early ripples large, and the lowest third is free of it.
  const double limit_L = kSmallestBriefLeak_L + std::min(0.1, 3 * quantile(ripples_L, 0.33));
  const auto worst = std::ranges::max_element(excesses_L);
  const double time_s = gas.time_of(first + (worst - excesses_L.begin()));
  return *worst - level_rise_L(run, time_s) > limit_L ? std::optional(time_s) : std::nullopt;
}

/// Mixing fades away; a leak goes on at one rate, even one small enough to pass for equilibrium.
bool is_leaking(const Rebreathing& run, double span_s, double least_share,
                double slowest_mixing_s) {
  const double late = run.fall_pct(run.reading_s, span_s);
  const double earlier = run.fall_pct(run.reading_s - span_s, span_s);
  return (late - run.doubt_pct(span_s)) / span_s >
             least_share * kEquilibriumChange_pct / kEquilibriumSpan_s &&
         late > earlier * std::exp(-span_s / slowest_mixing_s);
}

}  // namespace

std::optional<Loss> find_loss(const Rebreathing& run, std::optional<bool> obstruction,
                              bool is_live) {
  if (const auto time_s = find_volume_step(run.quiet)) return Loss{&kVolumeStep, *time_s};
  if (run.division_pct) return std::nullopt;  // Too coarse. A leak then shows as no equilibrium.
  if (const auto time_s = find_brief_leak(run)) return Loss{&kBriefLeak, *time_s};
  // A large leak shows over short spans, and so sooner; a small one needs long ones.
  const double span_s = std::min(2 * kEquilibriumSpan_s, (run.reading_s - run.switch_in_s) / 3);
  if (span_s < kEquilibriumSpan_s) return std::nullopt;
  const bool is_too_slow = is_live && obstruction == false &&
                           is_leaking(run, kEquilibriumSpan_s, 3, kSlowestEvenMixing_s);
  // Obstructed lungs may hide slow gas behind a quick part that looks even.
  const bool hardly_fades =
      is_leaking(run, span_s, obstruction == true ? 2 : 0.5, kSlowestMixing_s) ||
      is_leaking(run, kEquilibriumSpan_s, 3, kSlowestMixing_s);
  // The slowest part of an uneven lung hardly fades either, but its quick part gives it away.
  if (is_too_slow || (hardly_fades && falls_beyond_mixing(run)))
    return Loss{&kSteadyLeak, run.reading_s};
  return std::nullopt;
}

}  // namespace pftlab::helium
