#include "modules/helium/helium_trial.hpp"

#include <algorithm>
#include <cmath>

#include "models/physiology/subdivisions.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/leaks.hpp"
#include "modules/helium/rebreathing.hpp"
#include "modules/helium/slow_mixing.hpp"
#include "modules/helium/switch_in.hpp"
#include "modules/helium/typed_readings.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/volume_margins.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab::helium {
namespace {

constexpr double kLargestShift_L = 0.3;
constexpr double kLargestImbalance_L_min = 0.08;  // Under the uptake of a small child.
constexpr double kLargestBaselineShift_pct = 0.1;
constexpr Tolerance kLargestWander{0.15, 1.0 / 3};  // Of the tidal volume.
constexpr double kSmallLung = 0.3;  // Of the spirometer before the air (ECSC 1993, B.2).
constexpr double kSmallestLung_L = 0.1;

constexpr Fault kNotSwitchedIn{
    "not_switched_in", Status::rejected,
    "No quiet breathing on the circuit was found: check the tap and the mouthpiece."};
constexpr Fault kBaseline{"baseline_shift", Status::rejected,
                          "Helium at switch-in differs from the reading after the air was added: "
                          "check the meter and the circuit for leaks."};
constexpr Fault kNoEquilibrium{"no_equilibrium", Status::rejected,
                               "Helium was still mixing at the end: go on until it changes by "
                               "under 0.02 points in 30 s, or use the body box."};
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
                                 "error: start with the bell at its lowest."};

/// By the bell, if helium agrees or the bell's drift is beyond all wander; or by helium alone,
/// which nothing else makes rise.
const Fault* oxygen_fault(const Rebreathing& run) {
  const double limit_L_s = kLargestImbalance_L_min / 60;
  const Drift& bell = run.bell_drift;
  const double sure_L_s = std::abs(bell.slope) - 2 * bell.error;
  const bool helium_agrees = std::copysign(1.0, bell.slope) * run.gas_slope_L_s > limit_L_s / 2;
  if (sure_L_s > (helium_agrees ? 1 : 2) * limit_L_s)
    return bell.slope < 0 ? &kOxygenFailure : &kOxygenExcess;
  const double ripple_L = run.ripple_pct / run.helium.at(run.reading_s) * run.gas.at(run.reading_s);
  return run.gas_slope_L_s < -limit_L_s - 3 * ripple_L / 60 ? &kOxygenFailure : nullptr;
}

void judge_dilution(const Rebreathing& run, std::optional<bool> obstruction, Trial& trial) {
  const RestingLevel& level = *run.level;
  const double at_switch_in = mean(run.helium.between(run.switch_in_s - 2, run.switch_in_s));
  if (run.switch_in_s > 0 && !run.division_pct &&
      std::abs(at_switch_in - run.circuit.helium_pct) > kLargestBaselineShift_pct)
    report(trial, "FRC", kBaseline, run.switch_in_s);

  const auto loss = find_loss(run, obstruction);
  const Fault* oxygen = oxygen_fault(run);
  if (oxygen != nullptr && (!loss || loss->fault != &kVolumeStep))
    report(trial, "FRC", *oxygen, run.reading_s);
  else if (loss)
    report(trial, "FRC", *loss->fault, loss->time_s);
  else if (!trial.values.has("equilibration_time"))
    report(trial, "FRC", kNoEquilibrium, run.reading_s);
  else if (level.trend.residual_sd > kLargestWander.of(level.tidal_volume_L))
    report(trial, "FRC", kUnevenLevel, run.reading_s);

  judge_dead_space(trial, run.circuit.dead_space.litres);
  const auto frc_L = trial.values.find("FRC");
  if (!frc_L)
    report(trial, "FRC", kNoDilution, run.reading_s);
  else if (*frc_L < kSmallLung * run.circuit.before_air.litres)
    report(trial, "FRC", kSmallForCircuit, run.switch_in_s);
}

void measure_linked_volumes(const Rebreathing& run, Trial& trial) {
  const RestingLevel& level = *run.level;
  const Manoeuvre linked = run.breathing->manoeuvre({run.reading_s, run.bell.duration_s()},
                                                    level.trend, level.trend.residual_sd);
  link_manoeuvre(trial, linked, run.circuit.bell_to_body.factor);
  trial.marks.set("empty_s", linked.out.time_s);

  std::vector<double> offsets;
  for (const Breath& breath : run.later_quiet) {
    if (breath.end.time_s < std::max(linked.in.time_s, linked.out.time_s))
      offsets.push_back(breath.end.value - level.trend.at(breath.end.time_s));
  }
  if (offsets.size() < 2) return;
  trial.marks.set("level_shift_L", run.circuit.in_lungs_L(median(offsets)));
  if (std::abs(median(offsets)) > kLargestShift_L + 2 * level.trend.residual_sd)
    report(trial, "VC", kVolumeStep, run.reading_s);
}

/// The meter's average lags by some breaths, so a test that ends just as helium levels off may seem
/// a little short of it. The fitted lung then tells whether it is level from there on.
std::optional<double> equilibration_s(const Rebreathing& run,
                                      const std::optional<CircuitMixing>& mixing) {
  if (const auto seen_s = run.equilibration_s(); seen_s || !mixing || run.division_pct)
    return seen_s;
  const bool is_level =
      std::abs(run.fall_pct(run.reading_s)) < kHovering * kEquilibriumChange_pct &&
      time_to_equilibrium_s(run, *mixing).value_or(HUGE_VAL) <= kEquilibriumSpan_s;
  return is_level ? std::optional(run.reading_s - run.switch_in_s) : std::nullopt;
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
  circuit.room_to_body = {};
  const auto last_pct = [&](const char* channel) {
    const Signal& signal = recording.raw(channel);
    return mean(signal.between(signal.duration_s() - 10, signal.duration_s()));
  };
  const double read_pct =
      recording.has("helium_pct") ? last_pct("helium_pct") : recording.required(fact::kMixed);
  const double o2_pct = circuit.meter.per_oxygen == 0 ? 0 : last_pct("o2_pct");
  Trial trial;
  trial.values.set("FRC", circuit.lung_volume(circuit.meter.true_pct(read_pct, o2_pct), {}).litres);
  trial.judge("FRC", Status::acceptable);
  return trial;
}

void add_margins(const Rebreathing& run, double taken_up_L, Trial& trial) {
  const RestingLevel& level = *run.level;
  if (level.breaths < 3) return;
  const Circuit& circuit = run.circuit;
  const double mixed_pct = run.balanced_pct(run.reading_s);
  const double litres_per_pct =
      circuit.bell_to_body(circuit.mixed_volume(mixed_pct)).litres / mixed_pct;
  const double unmixed_L = litres_per_pct * still_to_fall_pct(run);
  Uncertainty dilution;
  // Three readings enter.
  dilution.add(litres_per_pct * noise_level(run.helium) / std::sqrt(run.helium.count(10)) * 2);
  dilution.add(litres_per_pct * run.ripple_pct);
  dilution.add(unmixed_L / 2);
  // The standard leaves the blood's helium in its figure.
  dilution.add(taken_up_L / 3);
  if (run.division_pct)
    dilution.add(note_division(trial, circuit, mixed_pct, *run.division_pct) / 2);
  // At each end-expiration the bell also holds some of that breath's CO2, 4 % of it at most.
  dilution.add(0.04 * level.tidal_volume_L / std::sqrt(12.0));
  const auto with_surplus_until = [&](double time_s) {
    return Uncertainty(dilution).add(
        circuit.in_lungs_L(run.surplus_error_L_s() * (time_s - run.reading_s)));
  };
  // A level that climbs throughout makes FRC depend on when it is read (ECSC 1993, 3.7.1.1).
  const double climb_L = circuit.in_lungs_L((run.bell_drift.beyond_wander(2) - level.trend.slope) *
                                            (run.reading_s - run.switch_in_s));
  set_margin(trial, "FRC",
             with_surplus_until(level.trend.mean_x).add(level_error_L(level)).add(climb_L / 5));
  // The level cancels in FRC + IC and in FRC - ERV. But the absorber takes the CO2 of each deep
  // breath out, some 4 % of it, and the bell then stands that much lower.
  const double absorbed_L = 0.04 * trial.values.find("ERV").value_or(0);
  set_margin(trial, "TLC", with_surplus_until(trial.marks.at("full_s")).add(absorbed_L));
  set_margin(trial, "RV", with_surplus_until(trial.marks.at("empty_s")).add(absorbed_L));
}

void measure_oxygen(const Recording& recording, const Rebreathing& run, Trial& trial) {
  trial.values.set("O2_imbalance", 60 * run.level->trend.slope);
  if (!run.supply_L_s) return;
  const SaturatedVolume each_minute{60 * (*run.supply_L_s - resting_level(run.quiet)->trend.slope)};
  const auto to_standard = body_to_standard(barometric_pressure_kPa(recording));
  trial.values.set("VO2", to_standard(run.circuit.bell_to_body(each_minute)).litres);
}

}  // namespace

Trial analyse_dilution(const Recording& recording, std::optional<bool> obstruction) {
  if (!recording.has("helium_pct") && !recording.text(fact::kReadByEye) &&
      !recording.text(fact::kMixed))
    throw recording.error("the column helium_pct is missing, which the test helium needs");
  if (recording.flag(fact::kDummyLung)) return analyse_dummy_lung(recording);
  if (!recording.has("volume_L")) return analyse_from_paper(recording);
  Trial trial;
  trial.judge("FRC", Status::acceptable);
  trial.judge("VC", Status::acceptable);
  moved_handle(recording, fact::kSwitchInShift, "the switch-in", trial);
  const auto run = read_rebreathing(recording);
  if (!run || !run->level) {
    for (const char* index : {"FRC", "VC"})
      report(trial, index, kNotSwitchedIn, run ? run->switch_in_s : 0);
    return trial;
  }
  if (run->frc_L() > kSmallestLung_L) trial.values.set("FRC", run->frc_L());
  measure_linked_volumes(*run, trial);
  trial.values.set("VT", run->circuit.in_lungs_L(run->level->tidal_volume_L));
  trial.values.set("rate", run->level->rate_per_min);
  const auto mixing = mixing_of(*run);
  trial.values.set("equilibration_time", equilibration_s(*run, mixing));
  trial.marks.set("rebreathing_s", run->bell.duration_s() - run->switch_in_s);
  measure_oxygen(recording, *run, trial);
  judge_dilution(*run, obstruction, trial);
  if (!trial.values.has("FRC")) return trial;
  add_margins(*run, mixing ? mixing->taken_up_L : 0, trial);
  if (mixing) add_whole_lung(trial, mixing->shortfall_L, obstruction == true);
  return trial;
}

}  // namespace pftlab::helium
