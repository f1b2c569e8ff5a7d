#include "modules/plethysmography/panting.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/signal/filters.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/signal/turning_points.hpp"
#include "modules/plethysmography/facts.hpp"
#include "modules/plethysmography/occlusion.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kShutterTravel_s = 0.08;
constexpr double kLongestSkew_s = 0.2;
constexpr double kWidestOpening_rad = 10 * std::numbers::pi / 180;  // Costs 1.5 % of TGV.
constexpr double kLeastRSquared = 0.95;
// Doors and fans move a box by a millilitre or so, which is much beside a small lung's pant.
constexpr double kRumble_L = 0.0015;
constexpr double kLeastRSquaredInRumble = 0.8;
// Whole cycles of 50 and of 60 Hz. Both signals are smoothed alike, so their ratio stays.
constexpr double kAgainstHum_s = 0.1;
constexpr double kIndependentAfter_s = 0.4;

constexpr double kLargestSlopeDeviation = 0.2;
constexpr double kHardestEffort_kPa = 2.5;
constexpr double kSmallestSwing_kPa = 0.1;
constexpr double kHeaviestDrift = 1.5;  // Over one pant, in its own swings.

/// The closed stretch, sample by sample.
struct Closed {
  double from_s = 0;
  double period_s = 0;
  std::vector<double> time_s;
  std::vector<double> mouth_kPa;
  /// The gas's relative growth, exactly: dV/V = -P / (Pdry + P).
  std::vector<double> growth;
  std::vector<double> shift;
  double noise = 0;  ///< Of the shift, after smoothing.
  bool in_litres = true;

  Samples during(const std::vector<double>& values, Range span) const {
    const auto first = static_cast<std::size_t>(std::lround((span.from - from_s) / period_s));
    return Samples(values).subspan(first, std::lround((span.to - span.from) / period_s));
  }
};

Closed sample_closed(const BoxSignals& box, Range span, double box_lag_s) {
  Closed closed{box.mouth.time_of(box.mouth.index_at(span.from)), box.mouth.period_s};
  for (std::size_t i = box.mouth.index_at(span.from); i <= box.mouth.index_at(span.to); ++i) {
    closed.time_s.push_back(box.mouth.time_of(i));
    closed.mouth_kPa.push_back(box.mouth[i]);
    closed.growth.push_back(-box.mouth[i] / std::max(1.0, box.dry_pressure_kPa + box.mouth[i]));
    closed.shift.push_back(box.shift.at(closed.time_s.back() + box_lag_s));
  }
  closed.noise =
      noise_level({closed.shift, closed.period_s}) / std::sqrt(box.mouth.count(kAgainstHum_s));
  // The window narrows at the ends, so those are left off.
  const auto edge = static_cast<std::ptrdiff_t>(box.mouth.count(kAgainstHum_s / 2));
  for (auto* values : {&closed.time_s, &closed.mouth_kPa, &closed.growth, &closed.shift}) {
    if (values != &closed.time_s)
      *values = smoothed({std::move(*values), closed.period_s}, kAgainstHum_s).samples;
    if (std::ssize(*values) > 4 * edge) *values = {values->begin() + edge, values->end() - edge};
  }
  closed.from_s = closed.time_s.front();
  closed.in_litres = box.shift_in_litres;
  return closed;
}

/// Cycles of the chest, which goes on moving when the glottis closes.
std::vector<Pant> find_pants(const Closed& closed) {
  const Signal chest = smoothed({detrended(closed.time_s, closed.shift, 1), closed.period_s}, 0.05);
  const double usual_swing = quantile(chest.samples, 0.75) - quantile(chest.samples, 0.25);
  const std::vector<Turn> all =
      turning_points(chest, std::max(0.4 * usual_swing, 6 * closed.noise));
  const auto turns = all.size() >= 5 ? std::span(all).subspan(1, all.size() - 2) : std::span(all);
  std::vector<Pant> pants;
  for (std::size_t i = 0; i + 2 < turns.size(); i += 2)
    pants.push_back({{closed.from_s + turns[i].time_s, closed.from_s + turns[i + 2].time_s}});
  return pants;
}

std::vector<double> rate_of(const std::vector<double>& values, double period_s) {
  const Signal signal{values, period_s};
  return differentiated(signal, signal.count(0.02)).samples;
}

/// The shift's drift, fitted beside the panting and any loop in it.
std::vector<double> drift_of(const Closed& closed, const std::vector<double>& growth_rate) {
  Columns columns{closed.growth, growth_rate};
  append_polynomial(columns, closed.time_s, 2);
  LinearFit fit = fit_linear(columns, closed.shift);
  // A faulty pant must not bend the drift of the sound ones, so far samples are set aside.
  Columns kept = columns;
  std::vector<double> shift = closed.shift;
  for (int pass = 0; pass < 3; ++pass) {
    for (std::size_t i = 0; i < shift.size(); ++i) {
      if (std::abs(fit.residuals[i]) <= 2 * fit.residual_sd) continue;
      shift[i] = 0;
      for (auto& column : kept) column[i] = 0;
    }
    fit = fit_linear(kept, shift);
  }
  std::vector<double> drift(closed.shift.size());
  for (std::size_t k = 2; k < columns.size(); ++k) {
    for (std::size_t i = 0; i < drift.size(); ++i) drift[i] += fit.coefficients[k] * columns[k][i];
  }
  return drift;
}

bool is_clipped(const Recording& recording, Range span) {
  return std::ranges::any_of(
      std::initializer_list<const char*>{"mouth_kPa", "box_kPa"}, [&](const char* channel) {
        return recording.has(channel) &&
               find_clipping(recording.raw(channel), span.from - 0.1, span.to);
      });
}

void judge_pants(const Recording& recording, const Signal& mouth_kPa, const Closed& closed,
                 PantLimits limits, std::vector<Pant>& pants) {
  const std::vector<double> growth_rate = rate_of(closed.growth, closed.period_s);
  const std::vector<double> drift = drift_of(closed, growth_rate);
  std::vector<double> steady = closed.shift;
  for (std::size_t i = 0; i < steady.size(); ++i) steady[i] -= drift[i];
  const auto copy = [](Samples values) {
    return std::vector<double>(values.begin(), values.end());
  };
  for (Pant& pant : pants) {
    const Samples mouth = closed.during(closed.mouth_kPa, pant.span);
    const Samples unsmoothed = mouth_kPa.between(pant.span.from, pant.span.to);
    const Samples shift = closed.during(steady, pant.span);
    const LinearFit fit = fit_linear(
        {copy(closed.during(closed.growth, pant.span)), copy(closed.during(growth_rate, pant.span)),
         std::vector<double>(shift.size(), 1)},
        shift);
    pant.gas_volume = fit.coefficients[0];
    for (std::size_t i = 0; i < shift.size(); ++i) pant.loop.push_back({shift[i], mouth[i]});
    const double opening_rad =
        std::atan2(std::abs(fit.coefficients[1]) * 2 * std::numbers::pi * pant.frequency_Hz(),
                   pant.gas_volume);
    const bool within_rumble =
        closed.in_litres && std::sin(opening_rad) * spread(shift) / 2 < kRumble_L;
    const double r_squared = 1 - std::pow(fit.residual_sd / standard_deviation(shift), 2);

    if (is_clipped(recording, pant.span))
      pant.fault = &kClipped;
    else if (spread(mouth) < kSmallestSwing_kPa)
      pant.fault = &kGlottis;
    else if (std::max(largest(unsmoothed), -smallest(unsmoothed)) > kHardestEffort_kPa)
      pant.fault = &kForceful;
    else if (std::round(10 * pant.frequency_Hz()) > 10 * limits.usable_Hz)
      pant.fault = &kFastPanting;
    else if (spread(closed.during(drift, pant.span)) > kHeaviestDrift * spread(shift))
      pant.fault = &kHeavyDrift;
    else if (opening_rad > kWidestOpening_rad && !within_rumble)
      pant.fault = &kOpenLoop;
    else if (!(r_squared >= (closed.in_litres && fit.residual_sd < kRumble_L
                                 ? kLeastRSquaredInRumble
                                 : kLeastRSquared)))
      pant.fault = &kCrooked;
  }
}

/// A glottis that half closes leaves a straight loop of the wrong slope.
void compare_slopes(std::vector<Pant>& pants) {
  std::vector<double> slopes;
  for (const Pant& pant : pants) {
    if (pant.fault == nullptr) slopes.push_back(pant.gas_volume);
  }
  for (Pant& pant : pants) {
    if (pant.fault == nullptr &&
        std::abs(pant.gas_volume / median(slopes) - 1) > kLargestSlopeDeviation)
      pant.fault = &kCrooked;
  }
}

void choose_for_fit(std::vector<Pant>& pants) {
  const auto badness = [](const Pant& pant) {
    return pant.fault == nullptr         ? 0
           : pant.fault == &kFastPanting ? 1
           : pant.fault == &kOpenLoop    ? 2
                                         : 3;
  };
  const int least = badness(std::ranges::min(pants, {}, badness));
  for (Pant& pant : pants) pant.fitted = badness(pant) == least;
}

struct BoyleFit {
  double gas_volume = 0;
  double standard_error = 0;
  double residual_sd = 0;
  double r_squared = 0;
};

BoyleFit fit_spans(const Closed& closed, std::span<const Range> spans, int drift_degree) {
  std::vector<double> time_s;
  std::vector<double> shift;
  Columns columns(1);
  // The signals are smooth by now, so a sample in each 20 ms says all.
  const auto stride = static_cast<std::size_t>(std::max(1.0, 0.02 / closed.period_s));
  const double step_s = stride * closed.period_s;
  const auto take = [&](const std::vector<double>& values, std::vector<double>& into) {
    for (const Range span : spans) {
      const Samples part = closed.during(values, span);
      for (std::size_t i = 0; i < part.size(); i += stride) into.push_back(part[i]);
    }
  };
  take(closed.time_s, time_s);
  take(closed.growth, columns[0]);
  take(closed.shift, shift);
  append_polynomial(columns, time_s, drift_degree);
  const LinearFit fit = fit_linear(columns, shift);
  const double unexplained = standard_deviation(fit.residuals) /
                             standard_deviation(detrended(time_s, shift, drift_degree));
  // Residuals that run together carry less than their number suggests.
  return {fit.coefficients[0], fit.standard_errors[0] * std::sqrt(kIndependentAfter_s / step_s),
          fit.residual_sd, 1 - unexplained * unexplained};
}

/// With `try_whole`, the part-pants at both ends count too, if they lie on the same line.
void fit_chosen(const Closed& closed, bool try_whole, Panting& panting) {
  std::vector<Range> spans;
  std::vector<double> frequencies;
  for (const Pant& pant : panting.pants) {
    if (!pant.fitted) continue;
    spans.push_back(pant.span);
    frequencies.push_back(pant.frequency_Hz());
  }
  // Over a single pant, a curved drift would look like the pant itself.
  BoyleFit fit = fit_spans(closed, spans, spans.size() > 1 ? 2 : 1);
  if (try_whole) {
    const Range closure{closed.from_s, closed.time_s.back()};
    const BoyleFit whole = fit_spans(closed, {&closure, 1}, 2);
    if (whole.residual_sd < 2 * fit.residual_sd && whole.r_squared > fit.r_squared - 0.01)
      fit = whole;
  }
  panting.gas_volume = fit.gas_volume;
  panting.standard_error = fit.standard_error;
  panting.r_squared = fit.r_squared;
  panting.frequency_Hz = median(frequencies);
}

}  // namespace

Panting fit_panting(const Recording& recording, const BoxSignals& box, Range occlusion,
                    PantLimits limits, const std::vector<std::size_t>& dropped) {
  const Range span{occlusion.from + kShutterTravel_s, occlusion.to - kShutterTravel_s};
  Closed closed = sample_closed(box, span, 0);
  Panting panting{find_pants(closed)};
  if (panting.pants.empty()) return panting;

  // Cheeks and airways make the mouth lag the chest. Only an instrument makes the box lag.
  const Lag lag =
      find_lag(box.mouth, box.shift, {span.from + kLongestSkew_s, span.to - kLongestSkew_s},
               kLongestSkew_s, -1);
  panting.box_lag_s = lag.time_s;
  panting.realigned =
      lag.correlation > 0.8 &&
      2 * std::numbers::pi * panting.pants[panting.pants.size() / 2].frequency_Hz() * lag.time_s >
          kWidestOpening_rad;
  if (panting.realigned) {
    closed = sample_closed(box, span, lag.time_s);
    panting.pants = find_pants(closed);
    if (panting.pants.empty()) return panting;
  }
  judge_pants(recording, box.mouth, closed, limits, panting.pants);
  compare_slopes(panting.pants);
  for (const std::size_t number : dropped) {
    if (number > panting.pants.size())
      throw recording.error(fact::kDropPants, phrase("names a pant beyond the {} that there are",
                                                     panting.pants.size()));
    panting.pants[number - 1].fault = &kDropped;
  }
  choose_for_fit(panting.pants);
  const bool all_sound =
      std::ranges::all_of(panting.pants, [](const Pant& pant) { return pant.fault == nullptr; });
  fit_chosen(closed, all_sound && !is_clipped(recording, span), panting);
  return panting;
}

}  // namespace pftlab::plethysmography
