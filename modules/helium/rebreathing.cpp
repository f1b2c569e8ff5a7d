#include "modules/helium/rebreathing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/side_effects.hpp"
#include "modules/helium/switch_in.hpp"
#include "modules/helium/typed_readings.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::helium {
namespace {

constexpr double kPeriod_s = 0.05;
constexpr double kAveraged_s = 10;  // Some breaths, since the reading ripples with each.
constexpr double kAveragedInRipple_s = 40;
constexpr double kLargeRipple_pct = 0.005;
constexpr double kLevelSpan_s = 180;  // ECSC 1993, 3.7.1.1
constexpr double kSlopeSpan_s = 60;
constexpr std::size_t kBreathsForTrend = 6;
constexpr double kUsualSurplus_L_s = 0.015 / 60;  // What a well-set supply misses the uptake by.
constexpr double kLongestAfterManoeuvre_s = 120;
constexpr double kLongestBetweenManoeuvres_s = 45;

Signal thinned(const Recording& recording, const Signal& raw, std::string_view channel,
               double until_s) {
  const Signal& bell = recording.raw("volume_L");
  const double period_s = bell.period_s < kPeriod_s / 2 ? kPeriod_s : bell.period_s;
  Signal signal = raw.period_s == period_s ? raw : resampled(raw, period_s);
  if (const auto delay_s = recording.number(fact::kDelay, channel))
    signal = advanced(signal, *delay_s);
  signal.samples.resize(signal.index_at(until_s) + 1);
  return signal;
}

/// What a breath did, against the quiet breaths before it.
Manoeuvre judged(const Breathing& breathing, std::span<const Breath> quiet, Range span_s) {
  const auto before = std::ranges::upper_bound(quiet, span_s.from, {},
                                               [](const Breath& one) { return one.end.time_s; });
  const auto count = static_cast<std::size_t>(before - quiet.begin());
  if (count == 0) return {};
  const auto recent = quiet.first(count).last(std::min<std::size_t>(count, 20));
  return breathing.manoeuvre(span_s, {.mean_y = present_level_L(recent, 8)},
                             robust_scatter_L(recent));
}

/// The linked manoeuvres come last, and close together. A sigh or a swallow is none of them.
double start_of_manoeuvres_s(const Breathing& breathing, std::span<const Breath> quiet,
                             double end_s) {
  const std::vector<Turn>& turns = breathing.turns();
  double start_s = end_s;
  double reach_s = kLongestAfterManoeuvre_s;
  for (std::size_t k = turns.size(); k-- > 1 && turns[k].time_s > start_s - reach_s;) {
    const Manoeuvre swing = judged(breathing, quiet, {turns[k - 1].time_s, turns[k].time_s});
    const bool deliberate = swing.convincing() || swing.out.far ||
                            (swing.in.held && swing.in.beyond_L > 1.3 * swing.tidal_volume_L);
    if (!deliberate) continue;
    start_s = turns[k - 1].time_s;
    reach_s = kLongestBetweenManoeuvres_s;
  }
  return start_s;
}

/// A controller gives oxygen in fits, which moves both the bell and the helium. Where the supply
/// was recorded, both are made what a steady supply of the same total would have left.
void steady_the_supply(Rebreathing& run, const Recording& recording) {
  const Signal& supplied = recording.raw("oxygen_L");
  const auto supply_to_body = dry_to_body(room_conditions(recording));
  const auto in_bell_L = [&](DryVolume oxygen) {
    return run.circuit.bell_to_body.back(supply_to_body(oxygen)).litres;
  };
  const double end_s = run.bell.duration_s();
  if (end_s <= run.switch_in_s) return;
  run.supply_L_s = in_bell_L({supplied.slope(run.switch_in_s, end_s)});
  for (std::size_t i = run.bell.index_at(run.switch_in_s); i < run.bell.size(); ++i) {
    const double time_s = run.bell.time_of(i);
    const double ahead_L = in_bell_L({supplied.at(time_s) - supplied.at(run.switch_in_s)}) -
                           *run.supply_L_s * (time_s - run.switch_in_s);
    run.bell.samples[i] -= ahead_L;
    run.helium.samples[i] *= 1 + ahead_L / run.circuit.mixed_volume(run.helium[i]).litres;
  }
}

void find_quiet_breathing(Rebreathing& run, bool unfinished) {
  const double end_s = run.bell.duration_s();
  const Breathing& breathing = run.breathing.emplace(run.bell, Range{run.switch_in_s, end_s});
  const std::vector<Breath> tidal = tidal_only(breathing.breaths());
  const double until_s = unfinished ? end_s : start_of_manoeuvres_s(breathing, tidal, end_s);
  run.reading_s = run.switch_in_s;
  for (const Breath& breath : tidal) {
    // One that ends just where the next sets out may already be the squeeze to RV.
    const bool before = breath.end.time_s < until_s || until_s == end_s ||
                        (breath.end.time_s == until_s &&
                         !judged(breathing, run.quiet, {breath.inspired.time_s, until_s}).out.held);
    (before ? run.quiet : run.later_quiet).push_back(breath);
    if (before) run.reading_s = breath.end.time_s;
  }
}

double gas_slope_L_s(const Rebreathing& run, double to_s, double span_s) {
  const Samples gas = run.gas.between(to_s - span_s, to_s);
  std::vector<double> time_s(gas.size());
  std::iota(time_s.begin(), time_s.end(), 0.0);
  return gas.size() < 3 ? 0 : fit_line(time_s, gas).slope;
}

void measure_ripple(Rebreathing& run) {
  const double span_s = std::min(90.0, (run.reading_s - run.switch_in_s) / 2);
  const Signal gas = smoothed(run.gas.part({run.reading_s - span_s, run.reading_s}), 4);
  if (gas.size() < 30) return;
  std::vector<double> time_s(gas.size());
  std::iota(time_s.begin(), time_s.end(), 0.0);
  run.ripple_pct = standard_deviation(detrended(time_s, gas.samples, 3)) / mean(gas.samples) *
                   run.helium.at(run.reading_s);
}

/// A surplus of oxygen lifts the bell and dilutes helium alike. A wandering level moves only the
/// bell, and mixing that is not over moves only helium.
void find_level(Rebreathing& run) {
  std::vector<Breath> recent;
  std::ranges::copy_if(run.quiet, std::back_inserter(recent), [&](const Breath& breath) {
    return breath.end.time_s >= run.reading_s - kLevelSpan_s;
  });
  run.level = resting_level(recent);
  if (!run.level) return;
  if (recent.size() >= kBreathsForTrend) run.bell_drift = drift_of({recent});
  const double span_s = std::min(kSlopeSpan_s, (run.reading_s - run.switch_in_s) / 3);
  run.gas_slope_L_s = gas_slope_L_s(run, run.reading_s, span_s);
  const double mixing_L_s =
      std::max(0.0, gas_slope_L_s(run, run.reading_s - span_s, span_s) - run.gas_slope_L_s);

  const Drift& drift = run.bell_drift;
  const double expected =
      std::max(std::pow(kUsualSurplus_L_s, 2), drift.slope * drift.beyond_wander(2));
  const double likely_L_s = drift.slope * expected / (expected + std::pow(drift.error, 2));
  run.level->trend.slope = std::clamp(likely_L_s, std::min(0.0, run.gas_slope_L_s - mixing_L_s),
                                      std::max(0.0, run.gas_slope_L_s));
}

}  // namespace

double Rebreathing::balanced_pct(double time_s) const {
  const bool ripples = ripple_pct > kLargeRipple_pct && reading_s - switch_in_s > kLevelSpan_s;
  const double span_s = ripples ? kAveragedInRipple_s : kAveraged_s;
  const double read_pct = mean(helium.between(time_s - span_s, time_s));
  const double surplus_L = level ? level->trend.slope * (time_s - span_s / 2 - reading_s) : 0;
  return read_pct * (1 + surplus_L / circuit.mixed_volume(read_pct).litres);
}

double Rebreathing::surplus_error_L_s() const {
  return std::min(bell_drift.error, kUsualSurplus_L_s);
}

double Rebreathing::doubt_pct(double span_s) const {
  return 2 * ripple_pct +
         2 * surplus_error_L_s() * span_s / gas.at(reading_s) * helium.at(reading_s);
}

std::optional<double> Rebreathing::frc_L() const {
  if (!level || balanced_pct(reading_s) <= 0) return std::nullopt;
  return circuit.lung_volume(balanced_pct(reading_s), {level->trend.at(reading_s)}).litres;
}

std::optional<double> Rebreathing::equilibration_s() const {
  std::optional<double> settled_s;
  if (division_pct) {
    for (int back = 0; is_level_by_eye(helium, switch_in_s, reading_s - back, *division_pct);
         ++back)
      settled_s = reading_s - back - switch_in_s;
    return settled_s;
  }
  const int seconds = static_cast<int>(reading_s - switch_in_s - kEquilibriumSpan_s);
  const double limit_pct =
      kEquilibriumChange_pct + std::min(2 * ripple_pct, kEquilibriumChange_pct);
  const auto change_pct = [&](int back) { return std::abs(fall_pct(reading_s - back)); };
  // The test may stop at the first level reading. In slow lungs, the next ones hover about the
  // limit.

  int last = 0;
  while (last < std::min(static_cast<int>(seconds), static_cast<int>(kEquilibriumSpan_s)) &&
         Range{limit_pct, kHovering * limit_pct}.holds(change_pct(last)))
    ++last;
  for (int back = last; back <= seconds && change_pct(back) < limit_pct; ++back)
    settled_s = reading_s - back - switch_in_s;
  return settled_s;
}

std::optional<Rebreathing> read_rebreathing(const Recording& recording, bool unfinished) {
  Rebreathing run{read_circuit(recording)};
  const auto span_s = time_on_circuit(recording);
  if (!span_s) return std::nullopt;
  run.switch_in_s = std::clamp(span_s->from + recording.number(fact::kSwitchInShift).value_or(0),
                               0.0, span_s->to);
  run.bell = thinned(recording, recording.raw("volume_L"), "volume", span_s->to);
  run.helium = thinned(recording, meter_readings(recording), "helium", span_s->to);
  run.helium.samples.resize(run.bell.size(), run.helium.samples.back());
  const double start_L = median(run.bell.between(run.switch_in_s - 1, run.switch_in_s));
  for (double& sample : run.bell.samples) sample -= start_L;
  // The bell moves while the circuit is prepared, which is not breathing.
  std::fill_n(run.bell.samples.begin(), run.bell.index_at(run.switch_in_s), 0.0);
  run.circuit.meter.correct(run.helium, recording);
  undo_swelling(run, recording);
  undo_uptake(run, recording);
  run.uptake_L_min = uptake_left_L_min(recording);
  if (is_read_by_eye(recording)) run.division_pct = division_pct(recording);
  if (recording.has("oxygen_L")) steady_the_supply(run, recording);
  run.gas = resampled(run.helium, 1);
  for (double& sample : run.gas.samples)
    sample = run.circuit.mixed_volume(std::max(sample, 0.01)).litres;
  find_quiet_breathing(run, unfinished);
  measure_ripple(run);
  find_level(run);
  return run;
}

}  // namespace pftlab::helium
