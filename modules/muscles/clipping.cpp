#include "modules/muscles/clipping.hpp"

#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/muscles/facts.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kSameCode_kPa = 1e-9;
constexpr double kApproach_s = 0.04;
constexpr double kNarrowestRange_kPa = 1.9;  // No sensor of mouth pressure ends sooner.

/// The longest run of samples at `top_kPa`.
struct FlatTop {
  std::size_t first = 0;
  std::size_t count = 0;
};

FlatTop flat_top(const Signal& part, double top_kPa) {
  FlatTop longest;
  std::size_t count = 0;
  for (std::size_t i = 0; i < part.size(); ++i) {
    count = top_kPa - part[i] < kSameCode_kPa ? count + 1 : 0;
    if (count > longest.count) longest = {i + 1 - count, count};
  }
  return longest;
}

/// The smallest step between the signal's values, which is at least that of its converter.
double resolution_kPa(Samples samples) {
  std::vector<double> sorted(samples.begin(), samples.end());
  std::ranges::sort(sorted);
  double least = sorted.back() - sorted.front();
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (const double step = sorted[i] - sorted[i - 1]; step > kSameCode_kPa)
      least = std::min(least, step);
  }
  return least;
}

}  // namespace

Clipping clipping_of(const Effort& effort, const Signal& pressure, const Recording& recording,
                     const Manoeuvre& manoeuvre) {
  const Samples read = recording.raw("mouth_kPa").between(effort.span_s.from, effort.span_s.to);
  const double furthest_kPa = manoeuvre.sign > 0 ? largest(read) : -smallest(read);
  const auto range_kPa = recording.number(fact::kMouthRange);
  if (range_kPa && furthest_kPa >= 0.995 * *range_kPa) return Clipping::certain;

  const Signal part = pressure.part(effort.span_s);
  const double top_kPa = largest(part.samples);
  const FlatTop flat = flat_top(part, top_kPa);
  if (flat.count < 4 || part.time_of(flat.count) < 0.015) return Clipping::none;
  Signal rest{{}, pressure.period_s};
  std::ranges::copy_if(pressure.samples, std::back_inserter(rest.samples),
                       [&](double kPa) { return std::abs(top_kPa - kPa) >= kSameCode_kPa; });
  if (rest.size() < 4) return Clipping::certain;
  // Noise that is wider than the converter's step never repeats its highest code.
  const double step_kPa = resolution_kPa(pressure.samples);
  if (noise_level(rest) > 1.5 * step_kPa) return Clipping::certain;
  if (range_kPa || top_kPa < kNarrowestRange_kPa) return Clipping::none;
  // Muscles reach their plateau smoothly, and a sensor meets its limit at full speed.
  const double climb_kPa =
      top_kPa - pressure.at(effort.span_s.from + part.time_of(flat.first) - kApproach_s);
  const bool has_corner = climb_kPa > std::max(0.03 * top_kPa, 1.5 * step_kPa);
  return has_corner && part.time_of(flat.count) > 2 * kApproach_s ? Clipping::possible
                                                                  : Clipping::none;
}

}  // namespace pftlab::muscles
