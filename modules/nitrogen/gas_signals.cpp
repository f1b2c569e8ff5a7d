#include "modules/nitrogen/gas_signals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/viscosity.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr double kWithoutArgon = 0.988;
constexpr double kExpiredCo2 = 0.04;
constexpr double kLargestFraction = 1.5;

/// Aligned. The highest reading of a sound recording lies within `highest`.
Signal read_gas(const Recording& recording, std::string_view gas, Range highest,
                GasSignals& mouth) {
  const std::string channel = fmt::format("{}_pct", gas);
  const std::string delay_key = fact::kDelay.name(gas);
  const Signal& raw = recording.raw(channel);
  // A coarse look is enough, and passes over a lone spike.
  std::vector<double> some;
  for (std::size_t i = 0; i < raw.size(); i += raw.count(0.25)) some.push_back(raw[i]);
  const double top = quantile(some, 0.99);
  // A run that was cut short may have seen too little to judge by.
  if (!highest.holds(top) && !recording.text(fact::kInterrupted))
    throw recording.error(phrase("{} reaches {:.3g}, {}: its unit must be per cent", channel, top,
                                 top < highest.from ? "as a fraction would" : "which is too high"));
  const double delay_s = recording.number(fact::kDelay, gas).value_or(0);
  if (mouth.delay_key.empty() || std::abs(delay_s) > std::abs(mouth.delay_s)) {
    mouth.delay_s = delay_s;
    mouth.delay_key = delay_key;
  }
  return recording.signal(channel);
}

Signal read_nitrogen(const Recording& recording, GasSignals& mouth) {
  if (recording.has("n2_pct")) return read_gas(recording, "n2", {kLargestFraction, 105}, mouth);
  if (!recording.has("co2_pct"))
    throw recording.error("the column co2_pct is missing, which is needed to find N2 from o2_pct");
  Signal gas = read_gas(recording, "o2", {kLargestFraction, 105}, mouth);
  const Signal co2 =
      read_gas(recording, "co2", {recording.flag(fact::kIsSyringe) ? -1 : 0.2, 20}, mouth);
  for (std::size_t i = 0; i < gas.size(); ++i)
    gas.samples[i] = kWithoutArgon * (100 - gas[i] - co2[i]);
  return gas;
}

/// By N2 in per cent: what a pneumotachometer's flow must be multiplied by, beyond its factor for
/// ordinary air or breath (ECSC 1993, appendix A). `drier` is the gain for gas without vapour.
Signal oxygen_factors(double co2, double drier) {
  constexpr int kSteps = 16;
  const double in_air = viscosity_uPa_s(Composition::with(kInAir_pct / 100, co2));
  Signal factors{{}, kInAir_pct / kSteps};
  for (int k = 0; k <= kSteps; ++k) {
    const double air_share = static_cast<double>(k) / kSteps;
    factors.samples.push_back(
        in_air / viscosity_uPa_s(Composition::with(air_share * kInAir_pct / 100, co2)) *
        std::lerp(drier, 1.0, air_share));
  }
  return factors;
}

void correct_for_oxygen(const Recording& recording, GasSignals& mouth) {
  const bool is_syringe = recording.flag(fact::kIsSyringe);
  double drier = 1;
  if (!is_syringe && !recording.text(fact::kBtpsInspiration)) {
    const GasConditions room = room_conditions(recording);
    drier = btps_factor({room.temperature_C, room.pressure_kPa, 0}) / btps_factor(room);
  }
  const Signal inward = oxygen_factors(0, drier);
  const Signal outward = oxygen_factors(is_syringe ? 0 : kExpiredCo2, 1);
  for (std::size_t i = 0; i < mouth.flow.size(); ++i) {
    double& flow = mouth.flow.samples[i];
    flow *= (flow > 0 ? outward : inward).at(mouth.n2_pct[i]);
  }
  mouth.volume = integrated(mouth.flow);
}

}  // namespace

double GasSignals::time_beyond(const Turn& from, const Turn& to, double litres) const {
  const double direction = to.value > from.value ? 1 : -1;
  const std::size_t last = volume.index_at(to.time_s);
  double before = 0;
  for (std::size_t i = volume.index_at(from.time_s); i <= last; ++i) {
    const double gone = direction * (volume[i] - from.value);
    if (gone > litres)
      return volume.time_of(i) -
             volume.period_s * (gone - litres) / (gone - std::min(before, litres));
    before = gone;
  }
  return to.time_s;
}

double GasSignals::mean_pct(const Turn& from, const Turn& to, Range litres) const {
  return mean(n2_pct.between(time_beyond(from, to, litres.from), time_beyond(from, to, litres.to)));
}

double GasSignals::end_tidal_pct(const Turn& full, const Turn& end, double expired_L) const {
  return mean_pct(full, end, {0.95 * expired_L, 0.98 * expired_L});
}

double GasSignals::end_inspired_pct(const Turn& start, const Turn& full) const {
  const double inspired_L = start.value - full.value;
  return mean_pct(start, full, {0.8 * inspired_L, 0.95 * inspired_L});
}

double GasSignals::net_nitrogen_L(double from_s, double to_s) const {
  double sum = 0;
  for (std::size_t i = flow.index_at(from_s), last = flow.index_at(to_s); i < last; ++i)
    sum += flow[i] * n2_pct[i];
  return sum * flow.period_s / 100;
}

GasSignals read_gas_signals(const Recording& recording) {
  GasSignals mouth{.dead_space_L = recording.required(fact::kDeadSpace),
                   .post_dead_space_L = recording.number(fact::kPostDeadSpace)};
  mouth.n2_pct = read_nitrogen(recording, mouth);
  Spirogram breathing = read_spirogram(recording);
  mouth.flow = std::move(breathing.flow);
  mouth.volume = std::move(breathing.volume);
  if (recording.choice(fact::kConditions) == 2U && !recording.flag(fact::kViscosityCorrected))
    correct_for_oxygen(recording, mouth);
  return mouth;
}

void check_delay(const Recording& recording, const GasSignals& mouth, double breath_s) {
  if (std::abs(mouth.delay_s) > breath_s)
    throw recording.error(mouth.delay_key,
                          phrase("is {:g} s, longer than a breath ({:.1f} s); check its unit",
                                 mouth.delay_s, breath_s));
}

}  // namespace pftlab::nitrogen
