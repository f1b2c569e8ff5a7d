#include "modules/plethysmography/resistance.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kPeriod_s = 0.02;
constexpr double kSmoothing_s = 0.08;
constexpr std::size_t kMostLoops = 10;
constexpr double kLeastCorrelation = 0.7;

/// The slope between the points of least and greatest shift, the median of the breaths.
double total_slope(const Signal& shift, const Signal& flow, std::span<const Breath> quiet,
                   double from_s) {
  std::vector<double> slopes;
  for (const Breath& breath : quiet) {
    const Samples part = shift.between(breath.start.time_s - from_s, breath.end.time_s - from_s);
    const auto [low, high] = std::ranges::minmax_element(part);
    const double flow_span =
        flow[&*low - shift.samples.data()] - flow[&*high - shift.samples.data()];
    if (flow_span > 0) slopes.push_back((*high - *low) / flow_span);
  }
  return slopes.empty() ? std::nan("") : median(slopes);
}

}  // namespace

std::optional<Resistance> measure_resistance(const BoxSignals& box, std::span<const Breath> quiet) {
  if (quiet.size() < 2) return std::nullopt;
  quiet = quiet.last(std::min(kMostLoops, quiet.size()));
  const double from_s = quiet.front().start.time_s;
  const auto stretch = [&](const Signal& signal) {
    return resampled(smoothed(signal.part({from_s, quiet.back().end.time_s}), kSmoothing_s),
                     kPeriod_s);
  };
  const Signal flow = stretch(box.breathing.flow);
  Signal shift = stretch(box.shift);
  std::vector<double> time_s(flow.size());
  for (std::size_t i = 0; i < time_s.size(); ++i) time_s[i] = flow.time_of(i);

  // Electronic BTPS compensation: the warming of inspired air follows volume, resistance follows
  // flow.
  Columns columns{flow.samples, stretch(box.breathing.volume).samples};
  append_polynomial(columns, time_s, quiet.size() >= 5 ? 4 : 2);
  const LinearFit fit = fit_linear(columns, shift.samples);
  for (std::size_t i = 0; i < shift.size(); ++i)
    shift.samples[i] = fit.residuals[i] + fit.coefficients[0] * flow[i];
  if (std::abs(correlation(flow.samples, shift.samples)) < kLeastCorrelation) return std::nullopt;

  Resistance result;
  double shift_loop = 0;
  double flow_loop = 0;
  std::vector<double> gentle_flows;
  std::vector<double> gentle_shifts;
  for (std::size_t i = 0; i < flow.size(); ++i) {
    result.loops.push_back({shift[i], -flow[i]});
    shift_loop += shift[i] * flow[i];
    flow_loop += flow[i] * flow[i];
    if (std::abs(flow[i]) > 0.5) continue;
    gentle_flows.push_back(flow[i]);
    gentle_shifts.push_back(shift[i]);
  }
  result.effective = -box.dry_pressure_kPa * shift_loop / flow_loop;
  result.total = box.dry_pressure_kPa * total_slope(shift, flow, quiet, from_s);
  result.at_half_litre = gentle_flows.size() < 2
                             ? std::nan("")
                             : -box.dry_pressure_kPa * fit_line(gentle_flows, gentle_shifts).slope;
  return result;
}

void derive_resistances(Values& values, std::optional<double> tidal_volume_L) {
  const auto specific = values.find("sRaw");
  if (!specific) return;
  values.set("sGaw", 1 / *specific);
  const auto frc_L = values.find("FRC");
  if (!frc_L || !tidal_volume_L) return;
  const double resistance = *specific / (*frc_L + *tidal_volume_L / 2);
  values.set("Raw", resistance);
  values.set("Gaw", 1 / resistance);
}

}  // namespace pftlab::plethysmography
