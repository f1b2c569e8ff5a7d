#include "modules/nitrogen/single_breath.hpp"

#include <algorithm>
#include <cmath>

#include "models/physiology/breathing.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/washout_faults.hpp"

namespace pftlab::nitrogen {
namespace {

// Robinson et al., Eur Respir J 2013;41:507, table 8.
constexpr Range kPlateauShare{0.25, 0.75};
constexpr double kLargestMismatch = 0.1;

constexpr double kSlice_L = 0.005;
constexpr double kSmallestVc_L = 0.4;
constexpr double kShortestPlateau = 0.15;  // Of the breath out.
constexpr double kLeastClosingRise_pct = 0.5;
constexpr double kFastestFlow_L_s = 0.65;  // The aim is 0.4 to 0.5.
constexpr double kLeastAlveolar_pct = 75;

constexpr Fault kNoOxygenBreath{
    "no_oxygen_breath", Status::rejected,
    "No deep breath of oxygen and breath out were found: empty the lungs, fill them, empty them."};
constexpr Fault kMismatch{
    "unequal_volumes", Status::rejected,
    "The breaths in and out differ by over 10 %: start from empty, end empty, and seal the lips."};
constexpr Fault kTooFast{"too_fast", Status::usable,
                         "The breath out was too fast: keep it between 0.4 and 0.5 L/s."};
constexpr Fault kOxygenLeft{
    "not_recovered", Status::usable,
    "Nitrogen was low before the breath: wait longer on air, or check the analyser."};
constexpr Fault kNoBalance{"no_washout", Status::rejected,
                           "The nitrogen that came out fits no lung: check the analyser."};

/// The mean N2 of each slice, by the volume that passed. A pause or a heartbeat then counts for
/// nothing.
Signal expirogram_of(const GasSignals& mouth, const Turn& full, const Turn& end) {
  Signal slices{{}, kSlice_L};
  double sum = 0;
  double reached_L = 0;
  for (std::size_t i = mouth.volume.index_at(full.time_s); i <= mouth.volume.index_at(end.time_s);
       ++i) {
    const double now_L = std::min(mouth.volume[i], end.value) - full.value;
    while (now_L > reached_L) {
      // Each sample stands at the middle of its slice, so the first is only half as wide.
      const double edge_L = (slices.size() + 0.5) * kSlice_L;
      const double to_L = std::min(now_L, edge_L);
      sum += (to_L - reached_L) * mouth.n2_pct[i];
      reached_L = to_L;
      if (to_L < edge_L) break;
      slices.samples.push_back(std::exchange(sum, 0) / std::min(edge_L, kSlice_L));
    }
  }
  return slices;
}

/// Fowler: a sudden front at the dead space would bring as much nitrogen as came.
double fowler_dead_space_L(const OxygenBreath& breath) {
  const Signal& gas = breath.expirogram;
  const std::size_t last = gas.index_at(breath.plateau_L.from);
  double came = gas[0] / 2;
  for (std::size_t i = 1; i <= last; ++i) came += gas[i];
  for (std::size_t i = last; i > 0; --i) {
    const double slice = breath.plateau.at(gas.time_of(i));
    if (came < slice) return gas.time_of(i) + kSlice_L * (0.5 - came / slice);
    came -= slice;
  }
  return 0;
}

/// From a quarter to three quarters of the breath, clear of the dead space and of phase IV.
void fit_plateau(OxygenBreath& breath) {
  const double expired_L = breath.expired_L();
  const double from_L = std::clamp(2 * breath.dead_space_L, kPlateauShare.from * expired_L,
                                   (kPlateauShare.to - kShortestPlateau) * expired_L);
  breath.plateau_L = {from_L, std::clamp(breath.closing_L.value_or(expired_L),
                                         from_L + 0.99 * kShortestPlateau * expired_L,
                                         kPlateauShare.to * expired_L)};
  const Signal& gas = breath.expirogram;
  const Samples pct = gas.between(breath.plateau_L.from, breath.plateau_L.to);
  std::vector<double> litres(pct.size());
  for (std::size_t i = 0; i < litres.size(); ++i) litres[i] = gas.time_of(gas.index_at(from_L) + i);
  breath.plateau = fit_line(litres, pct);
  breath.dead_space_L = fowler_dead_space_L(breath);
}

/// Where the trace last rises from the line, if it then rises further than its ripple does.
std::optional<double> find_closing_L(const OxygenBreath& breath) {
  Signal above = smoothed(breath.expirogram, 0.03);
  for (std::size_t i = 0; i < above.size(); ++i)
    above.samples[i] -= breath.plateau.at(above.time_of(i));
  const double ripple_pct =
      standard_deviation(above.between(breath.plateau_L.from, breath.plateau_L.to));
  // The last of the breath may be mixed with the next breath in.
  std::size_t i = above.index_at(0.98 * breath.expired_L());
  if (above[i] < std::max(kLeastClosingRise_pct, 3 * ripple_pct)) return std::nullopt;
  const std::size_t first = above.index_at(breath.plateau_L.from);
  while (i > first && above[i] > std::max(0.03, ripple_pct)) --i;
  return above.time_of(i);
}

double alveolar_before_pct(const GasSignals& mouth, const Turn& empty) {
  return quantile(mouth.n2_pct.between(empty.time_s - 2, empty.time_s), 0.75);
}

void measure_volumes(const GasSignals& mouth, const OxygenBreath& breath, double start_pct,
                     Trial& trial) {
  const double alveolar = mouth.net_nitrogen_L(breath.full.time_s, breath.end.time_s) /
                          (breath.expired_L() - breath.dead_space_L);
  const double tlc_L =
      single_breath_tlc_L(breath.inspired_L(), breath.dead_space_L, start_pct / 100, alveolar,
                          -mouth.net_nitrogen_L(breath.empty.time_s, breath.full.time_s)) -
      mouth.dead_space_L;
  if (!Range{breath.inspired_L(), 15 * breath.inspired_L()}.holds(tlc_L))
    return report(trial, "TLC", kNoBalance, breath.full.time_s);
  Values& values = trial.values;
  values.set("TLC", tlc_L);
  values.set("RV", tlc_L - breath.inspired_L());
  if (!values.has("CV")) return;
  values.set("CC", values.at("CV") + values.at("RV"));
  values.set_ratio("CC_TLC", "CC", "TLC");
}

}  // namespace

double single_breath_tlc_L(double inspired_L, double dead_space_L, double start, double alveolar,
                           double reinspired_L) {
  return (inspired_L * start - dead_space_L * alveolar - reinspired_L) / (start - alveolar);
}

std::optional<OxygenBreath> find_oxygen_breath(const GasSignals& mouth,
                                               std::optional<double> closing_L) {
  const Breathing breathing(mouth.volume, {0, mouth.known_until_s()}, UsualBreath{kSmallestVc_L});
  const std::vector<Turn>& turns = breathing.turns();
  std::optional<OxygenBreath> found;
  // The first, since any later one meets oxygen in the lungs.
  for (std::size_t i = 1; i + 1 < turns.size() && !found; ++i) {
    if (!turns[i].is_peak && mouth.end_inspired_pct(turns[i - 1], turns[i]) < kInAir_pct / 2)
      found = {turns[i - 1], turns[i], turns[i + 1]};
  }
  if (!found || !Range{kSmallestVc_L, 15}.holds(found->expired_L()) ||
      found->inspired_L() < kSmallestVc_L)
    return std::nullopt;
  OxygenBreath& breath = *found;
  breath.expirogram = expirogram_of(mouth, breath.full, breath.end);
  if (breath.expirogram.size() * kSlice_L < kSmallestVc_L / 2) return std::nullopt;
  // The line, the dead space and the closing point each depend a little on the others.
  for (int pass = 0; pass < 4; ++pass) {
    fit_plateau(breath);
    breath.closing_L = closing_L ? closing_L : find_closing_L(breath);
  }
  if (breath.closing_L > breath.expired_L() - 2 * kSlice_L) breath.closing_L.reset();
  return found;
}

Trial analyse_single_breath(const Recording& recording) {
  constexpr double kLongestDelay_s = 4;
  const GasSignals mouth = read_gas_signals(recording);
  check_delay(recording, mouth, kLongestDelay_s);
  Trial trial;
  trial.judge("TLC", Status::acceptable);
  const auto moved_L =
      moved_handle(recording, fact::kClosingPoint.within({0, 15}), "the closing point", trial);
  const auto breath = find_oxygen_breath(mouth, moved_L);
  if (!breath) {
    report(trial, "TLC", kNoOxygenBreath, 0);
    return trial;
  }
  const double expired_L = breath->expired_L();
  if (moved_L && *moved_L < kPlateauShare.from * expired_L - kSlice_L)
    throw recording.error(fact::kClosingPoint,
                          "lies in the first quarter of the breath out, before the plateau");
  Values& values = trial.values;
  values.set("IVC", breath->inspired_L());
  values.set("EVC", expired_L);
  values.set("phase3_slope", breath->plateau.slope);
  if (breath->closing_L) values.set("CV", expired_L - *breath->closing_L);
  values.set_ratio("CV_VC", "CV", "EVC");
  trial.marks.set("full_s", breath->full.time_s);
  trial.marks.set("dead_space_L", breath->dead_space_L);

  const double start_pct = alveolar_before_pct(mouth, breath->empty);
  if (mouth.end_inspired_pct(breath->empty, breath->full) > kPureOxygen_pct)
    report(trial, "TLC", kAirInSupply, breath->full.time_s);
  if (!within_limit(std::abs(breath->inspired_L() - expired_L),
                    kLargestMismatch * std::max(breath->inspired_L(), expired_L)))
    report(trial, "TLC", kMismatch, breath->end.time_s);
  if (start_pct < kLeastAlveolar_pct) report(trial, "TLC", kOxygenLeft, breath->empty.time_s);
  const auto time_at = [&](double share) {
    return mouth.time_beyond(breath->full, breath->end, share * expired_L);
  };
  if (mouth.volume.slope(time_at(kPlateauShare.from), time_at(kPlateauShare.to)) > kFastestFlow_L_s)
    report(trial, "TLC", kTooFast, time_at(0.5));
  measure_volumes(mouth, *breath, start_pct, trial);
  return trial;
}

}  // namespace pftlab::nitrogen
