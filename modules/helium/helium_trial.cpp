#include "modules/helium/helium_trial.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/subdivisions.hpp"
#include "modules/api/faults.hpp"
#include "modules/api/spirogram.hpp"
#include "modules/helium/rebreathing.hpp"

namespace pftlab::helium {
namespace {

constexpr double kSmallestStep_L = 0.15;
constexpr double kLargestImbalance_L_min = 0.08;  // Under the uptake of a small child.
constexpr double kLargestBaselineShift_pct = 0.1;
constexpr double kSlowestMixing_s = 240;  // A fall that fades more slowly is a leak.
constexpr double kSmallLung = 0.3;        // Of the circuit (ECSC 1993, appendix B).
constexpr double kSmallestLung_L = 0.1;

constexpr Fault kNotSwitchedIn{
    "not_switched_in", Status::rejected,
    "No quiet breathing on the circuit was found: check the tap and the mouthpiece."};
constexpr Fault kBaseline{"baseline_shift", Status::rejected,
                          "Helium at switch-in differs from the reading after the air was added: "
                          "check the meter and the circuit for leaks."};
constexpr Fault kLeak{"leak", Status::rejected,
                      "Helium kept falling at a steady rate: check the lip seal, the nose clip and "
                      "the circuit, and ask about a perforated eardrum."};
constexpr Fault kNoEquilibrium{"no_equilibrium", Status::rejected,
                               "Helium was still mixing at the end: go on until it changes by "
                               "under 0.02 points in 30 s, or use the body box."};
constexpr Fault kStep{
    "volume_step", Status::rejected,
    "The spirometer's level jumped, as when the mouth comes off: keep the lips sealed throughout."};
constexpr Fault kOxygenFailure{"oxygen_failure", Status::rejected,
                               "The circuit shrank because too little oxygen came: check the "
                               "supply before anyone breathes on it again."};
constexpr Fault kOxygenExcess{"oxygen_excess", Status::rejected,
                              "The circuit swelled: check the oxygen valve and the CO2 absorber."};
constexpr Fault kNoDilution{"no_dilution", Status::rejected,
                            "Helium hardly fell: check the tap, the blower and the meter."};
constexpr Fault kUnevenLevel{"unstable_level", Status::usable,
                             "The resting level was uneven: breathe quietly and regularly."};
constexpr Fault kSmallForCircuit{"small_lung", Status::acceptable,
                                 "This lung is small for the circuit, which magnifies the meter's "
                                 "error: add less air next time."};
constexpr Fault kNoLinkedVc{
    "no_linked_vc", Status::usable,
    "No full breath out and in followed the reading: do both before switching out."};

/// The largest jump between the end-expirations before and after a breath, beyond the trend.
std::optional<double> find_volume_step(std::span<const Breath> quiet) {
  constexpr std::size_t side = 3;
  if (quiet.size() < 2 * side) return std::nullopt;
  std::vector<double> levels;
  std::vector<double> changes;
  for (const Breath& breath : quiet) levels.push_back(breath.end.value);
  for (std::size_t i = 1; i < levels.size(); ++i) changes.push_back(levels[i] - levels[i - 1]);
  const double trend = median(changes);
  for (double& change : changes) change = std::abs(change - trend);
  double limit_L = std::max(kSmallestStep_L, 5 * median(changes));
  std::optional<double> step_s;
  for (std::size_t i = side; i + side <= levels.size(); ++i) {
    const double jump_L = std::abs(median(Samples(levels).subspan(i, side)) -
                                   median(Samples(levels).subspan(i - side, side)) - side * trend);
    if (jump_L > limit_L) step_s = quiet[i].start.time_s;
    limit_L = std::max(limit_L, jump_L);
  }
  return step_s;
}

/// Mixing fades away; a leak goes on at one rate, even one small enough to pass for equilibrium.
bool is_leaking(const Rebreathing& run) {
  const double span_s = std::min(60.0, (run.reading_s - run.switch_in_s) / 3);
  if (span_s < kEquilibriumSpan_s) return false;
  const double late = run.fall_pct(run.reading_s, span_s);
  const double earlier = run.fall_pct(run.reading_s - span_s, span_s);
  return late / span_s > kEquilibriumChange_pct / kEquilibriumSpan_s / 2 &&
         late > earlier * std::exp(-span_s / kSlowestMixing_s);
}

void judge_dilution(const Rebreathing& run, Trial& trial) {
  const RestingLevel& level = *run.level;
  const double at_switch_in = mean(run.helium.between(run.switch_in_s - 2, run.switch_in_s));
  if (run.switch_in_s > 0 &&
      std::abs(at_switch_in - run.circuit.helium_pct) > kLargestBaselineShift_pct)
    report(trial, "FRC", kBaseline, run.switch_in_s);

  const auto step_s = find_volume_step(run.quiet);
  const bool imbalanced =
      60 * (std::abs(level.trend.slope) - 2 * level.trend.slope_error) > kLargestImbalance_L_min;
  if (step_s)
    report(trial, "FRC", kStep, *step_s);
  else if (imbalanced)
    report(trial, "FRC", level.trend.slope < 0 ? kOxygenFailure : kOxygenExcess, run.reading_s);
  else if (is_leaking(run))
    report(trial, "FRC", kLeak, run.reading_s);
  else if (!trial.values.has("equilibration_time"))
    report(trial, "FRC", kNoEquilibrium, run.reading_s);
  else if (level.trend.residual_sd > std::max(0.1, level.tidal_volume_L / 4))
    report(trial, "FRC", kUnevenLevel, run.reading_s);

  const auto frc_L = trial.values.find("FRC");
  if (!frc_L)
    report(trial, "FRC", kNoDilution, run.reading_s);
  else if (*frc_L < kSmallLung * run.circuit.volume_L * run.circuit.room_to_btps)
    report(trial, "FRC", kSmallForCircuit, run.switch_in_s);
}

void measure_linked_volumes(const Rebreathing& run, Trial& trial) {
  const RestingLevel& level = *run.level;
  const double to_btps = run.circuit.bell_to_btps;
  std::vector<Turn> turns;
  for (Turn turn : run.turns) {
    turn.value = (turn.value - level.trend.at(turn.time_s)) * to_btps;
    if (turn.time_s >= run.reading_s) turns.push_back(turn);
  }
  const Subdivisions parts = measure_subdivisions(turns, 0, level.tidal_volume_L * to_btps);
  parts.store(trial.values);
  trial.marks.set("full_s", parts.full_s);
  derive_static_volumes(trial.values);
  if (!parts.vc_L()) report(trial, "VC", kNoLinkedVc, run.reading_s);
  if (!parts.ic_L) trial.limit("VC", Status::rejected);

  std::vector<double> offsets;
  for (const Breath& breath : run.later_quiet) {
    if (breath.end.time_s < std::max(parts.full_s, parts.empty_s))
      offsets.push_back(breath.end.value - level.trend.at(breath.end.time_s));
  }
  if (offsets.size() < 2) return;
  trial.marks.set("level_shift_L", median(offsets) * to_btps);
  if (std::abs(median(offsets)) > 2 * kSmallestStep_L) report(trial, "VC", kStep, run.reading_s);
}

/// A bound on the mixing that was left, from how fast the fall fades. It widens the interval, and
/// never moves the value.
double still_to_fall_pct(const Rebreathing& run) {
  const double last = std::max(0.0, run.fall_pct(run.reading_s));
  const double before = run.fall_pct(run.reading_s - kEquilibriumSpan_s);
  const double fading =
      std::clamp(before > 0 ? last / before : 1, 0.0, std::exp(-kEquilibriumSpan_s / 90));
  return last * fading / (1 - fading);
}

/// A syringe of air in place of a lung, read at the end and without BTPS (ECSC 1993, 3.7.1.3).
Trial analyse_dummy_lung(const Recording& recording) {
  Circuit circuit = read_circuit(recording);
  circuit.room_to_btps = 1;
  const Signal& helium = recording.raw("helium_pct");
  Trial trial;
  trial.values.set("FRC",
                   circuit.lung_volume_L(circuit.meter.true_pct(mean(helium.between(
                                             helium.duration_s() - 10, helium.duration_s()))),
                                         0));
  trial.judge("FRC", Status::acceptable);
  return trial;
}

void add_margins(const Rebreathing& run, Trial& trial) {
  const RestingLevel& level = *run.level;
  if (level.breaths < 3) return;
  const Circuit& circuit = run.circuit;
  const double mixed_pct = run.balanced_pct(run.reading_s);
  const double litres_per_pct =
      circuit.mixed_volume_L(mixed_pct) * circuit.bell_to_btps / mixed_pct;
  const double unmixed_L = litres_per_pct * still_to_fall_pct(run);
  Uncertainty dilution;

  dilution.add(litres_per_pct * noise_level(run.helium) / std::sqrt(run.helium.count(10)) *
               2);  // Three readings enter.

  // At each end-expiration the bell also holds some of that breath's CO2, 4 % of it at most.
  dilution.add(0.04 * level.tidal_volume_L / std::sqrt(12.0));

  const double freedom = level.breaths - 2;
  const auto slope_error_over = [&](double span_s) {
    return level.trend.slope_error * span_s * circuit.bell_to_btps;
  };
  const double level_error =
      std::hypot(level.trend.residual_sd * circuit.bell_to_btps / std::sqrt(level.breaths),
                 slope_error_over(run.reading_s - level.trend.mean_x));
  trial.margins.set("FRC", Uncertainty(dilution).add(level_error, freedom).margin_95() + unmixed_L);
  // The level cancels in FRC + IC, but its slope does not, nor any shift that the ERVs left in it.
  const double shift_L = std::abs(trial.marks.find("level_shift_L").value_or(0));
  if (trial.values.has("TLC"))
    trial.margins.set(
        "TLC", dilution.add(slope_error_over(trial.marks.at("full_s") - run.reading_s), freedom)
                       .margin_95() +
                   unmixed_L + shift_L);
}

void measure_oxygen(const Recording& recording, const Rebreathing& run, Trial& trial) {
  trial.values.set("O2_imbalance", 60 * run.level->trend.slope);
  if (!run.supply_L_s) return;
  const double to_stpd = run.circuit.bell_to_btps *
                         stpd_factor({kBodyTemperature_C, barometric_pressure_kPa(recording)});
  trial.values.set("VO2", 60 * (*run.supply_L_s - resting_level(run.quiet)->trend.slope) * to_stpd);
}

}  // namespace

Trial analyse_dilution(const Recording& recording) {
  if (recording.flag("dummy_lung")) return analyse_dummy_lung(recording);
  Trial trial;
  trial.judge("FRC", Status::acceptable);
  trial.judge("VC", Status::acceptable);
  const auto run = read_rebreathing(recording);
  if (!run || !run->level) {
    for (const char* index : {"FRC", "VC"})
      report(trial, index, kNotSwitchedIn, run ? run->switch_in_s : 0);
    return trial;
  }
  if (run->frc_L() > kSmallestLung_L) trial.values.set("FRC", run->frc_L());
  measure_linked_volumes(*run, trial);
  trial.values.set("VT", run->level->tidal_volume_L * run->circuit.bell_to_btps);
  trial.values.set("rate", run->level->rate_per_min);
  trial.values.set("equilibration_time", run->equilibration_s());
  trial.marks.set("rebreathing_s", run->bell.duration_s() - run->switch_in_s);
  measure_oxygen(recording, *run, trial);
  judge_dilution(*run, trial);
  if (trial.values.has("FRC")) add_margins(*run, trial);
  return trial;
}

}  // namespace pftlab::helium
