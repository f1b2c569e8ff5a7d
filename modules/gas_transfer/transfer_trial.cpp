#include "modules/gas_transfer/transfer_trial.hpp"
#include <cmath>
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/margins.hpp"
#include "modules/gas_transfer/settings.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr double kSlowestInspiration_s = 4;
constexpr double kMostTracerLeft = 0.02;
constexpr double kLargestZeroMove_ppm = 10;
constexpr double kPpmPerCohb = 5.6;  // Unconfirmed.
// These are our own. Each lies well beyond what any patient gives.
constexpr Range kAnyAirways_L{0, 0.5};
constexpr Range kAnyHold_s{4, 20};
constexpr double kLargestVa_L = 14;
constexpr Tolerance kLargestTopUp{0.15, 0.05};
constexpr double kLeastWashoutPerDeadSpace = 1.5;

constexpr Fault kNoBreath{
    "no_breath", Status::rejected,
    "No deep breath was seen: breathe right out, then all the way in, and hold."};
constexpr Fault kNoGas{
    "no_test_gas", Status::rejected,
    "No test gas was breathed in: check the cylinder, its valve and the analysers."};
constexpr Fault kNoSample{
    "no_sample", Status::rejected,
    "Too little was breathed out for a sample: keep going until the lungs are empty."};
constexpr Fault kImpossible{
    "impossible_gas", Status::rejected,
    "No lung gives these gas readings: check the analysers, their delays and the test gas."};
constexpr Fault kEarlySample{
    "sample_in_dead_space", Status::rejected,
    "The sample holds gas from the dead space: breathe further out, or move the window later."};
constexpr Fault kNoHold{
    "no_hold", Status::rejected,
    "The breath was held far from ten seconds: hold it until told to breathe out."};
constexpr Fault kHalfOut{
    "short_breath_out", Status::acceptable,
    "Under half of the breath came out again: keep going until the lungs are empty."};

void note_finding(Trial& trial, Status status, std::string id, double time_s, const Phrase& advice,
                  Values values) {
  report(trial, "TLCO", status, Finding{std::move(id), time_s, advice, std::move(values)});
}

void judge_breathing(Trial& trial, const HeldBreath& breath) {
  const double filling_s = breath.time_inspired(0.85) - breath.zero_s;
  trial.values.set("VI", breath.inspired_L());
  trial.marks = {{"time_zero_s", breath.zero_s},
                 {"hold_start_s", breath.hold_start_s()},
                 {"filling_s", filling_s},
                 {"release_s", breath.release_s},
                 {"expired_L", breath.expired_L()}};
  if (filling_s > kSlowestInspiration_s)
    note_finding(trial, Status::usable, "slow_breath_in", breath.time_inspired(0.85),
                 phrase("85 % of the breath in took {:.1f} s, and not under 4 s: fill the lungs in "
                        "one quick breath.",
                        filling_s),
                 {{"filling_s", filling_s}});
  if (const double late_L = breath.topped_up_L(); late_L > kLargestTopUp.of(breath.inspired_L()))
    note_finding(trial, Status::rejected, "topped_up", breath.full_s,
                 phrase("{:.2f} L more was breathed in late in the hold: fill the lungs at once, "
                        "and then keep still.",
                        late_L),
                 {{"late_L", late_L}});
  if (breath.leaks())
    note_finding(
        trial, Status::usable, "leak", breath.still_s().to,
        phrase("{:.2f} L moved during the hold: keep the lips sealed, and check the valve.",
               breath.moved_in_hold_L),
        {{"moved_L", breath.moved_in_hold_L}});
}

void judge_straining(Trial& trial, const Recording& recording, const HeldBreath& breath) {
  if (!recording.has("mouth_kPa")) return;
  const Range relaxed = TransferSettings::of(recording).relaxed_kPa;
  const Signal mouth = smoothed(recording.signal("mouth_kPa"), 1).part(breath.still_s());
  const double highest_kPa = largest(mouth.samples);
  const double worst_kPa = highest_kPa > relaxed.to ? highest_kPa : smallest(mouth.samples);
  if (!relaxed.holds(worst_kPa))
    note_finding(trial, Status::usable, "straining", breath.still_s().from,
                 phrase("The mouth pressure reached {:+.1f} kPa in the hold: rest on the valve, "
                        "without pushing or sucking.",
                        worst_kPa),
                 {{"mouth_kPa", worst_kPa}});
}

/// False if the gases are so far out of step that they say nothing.
bool judge_alignment(Trial& trial, const Measurement& found) {
  if (!found.misalignment) return true;
  const Misalignment& wrong = *found.misalignment;
  note_finding(
      trial, wrong.may_be_the_tap ? Status::usable : Status::rejected, "misaligned",
      found.breath->zero_s,
      phrase(wrong.may_be_the_tap ? "The test gas came {:.2f} s after the breath in began: turn it "
                                    "on in time, and check the analyser's delay ({})."
                                  : "A gas is {:+.2f} s from the flow: measure the analyser's "
                                    "delay, and state it as {}.",
             wrong.late_s, wrong.delay_key),
      {{"late_s", wrong.late_s}});
  return wrong.may_be_the_tap;
}

void judge_gases(Trial& trial, const Measurement& found, std::optional<double> apparatus_L) {
  const HeldBreath& breath = *found.breath;
  if (found.gas_mismatch > 0.1)
    note_finding(trial, found.gas_mismatch > 0.5 ? Status::rejected : Status::usable,
                 "wrong_test_gas", breath.zero_s,
                 phrase("The test gas read {:.0f} % from its stated value: check the cylinder, the "
                        "analysers and the valve.",
                        100 * found.gas_mismatch),
                 {{"mismatch", found.gas_mismatch}});
  if (std::abs(found.co_zero_moved_ppm) > kLargestZeroMove_ppm)
    note_finding(
        trial, Status::acceptable, "zero_moved", breath.end_s,
        phrase("The CO zero moved by {:.0f} ppm, which was allowed for: let the analyser warm up.",
               found.co_zero_moved_ppm),
        {{"moved_ppm", found.co_zero_moved_ppm}});
  if (found.tracer_before > kMostTracerLeft)
    note_finding(
        trial, Status::usable, "tracer_left", breath.empty_s,
        phrase("The lungs still held {:.0f} % of the tracer: wait longer, with a few deep breaths.",
               100 * found.tracer_before),
        {{"tracer", found.tracer_before}});
  if (!Range{kAnyAirways_L.from + apparatus_L.value_or(0),
             kAnyAirways_L.to + apparatus_L.value_or(0.2)}
           .holds(found.dead_space_L))
    note_finding(trial, Status::usable, "unusual_dead_space", breath.release_s,
                 phrase("The dead space came out as {:.2f} L: check the analysers' delays.",
                        found.dead_space_L),
                 {{"dead_space_L", found.dead_space_L}});
  if (found.window_L.from < kLeastWashoutPerDeadSpace * found.dead_space_L)
    report(trial, "TLCO", kEarlySample, found.window_s().from);
  if (found.tracer && breath.expired_L() < breath.inspired_L() / 2)
    report(trial, "TLCO", kHalfOut, breath.end_s);
  if (found.window_was_adapted)
    note_finding(trial, Status::acceptable, "small_sample", found.window_s().from,
                 phrase("The breath is too small for the usual sample, so it was taken from {:.2f} "
                        "to {:.2f} L.",
                        found.window_L.from, found.window_L.to),
                 {{"from_L", found.window_L.from}, {"to_L", found.window_L.to}});
}

bool is_possible(const Measurement& found) {
  const double least_L = 0.95 * found.breath->inspired_L() - found.dead_space_L;
  return Range{std::max(least_L, 0.2), kLargestVa_L}.holds(found.alveolar_L) &&
         found.sample.tracer < 1 && kAnyKco.holds(found.transfer() / found.alveolar_L);
}

void store_values(Trial& trial, const Measurement& found, const Recording& recording,
                  std::optional<double> apparatus_L) {
  const bool knows_pressure = recording.text(fact::kPressure) || recording.has("barometer_kPa");
  const double factor = knows_pressure && TransferSettings::of(recording).adjusts_for_pressure
                            ? pressure_factor(barometric_pressure_kPa(recording))
                            : 1;
  const double tlco = found.transfer();
  set_transfer(trial.values, "", factor * tlco, factor * tlco / found.alveolar_L);
  trial.values.set("VA", found.alveolar_L);
  set_transfer(trial.values, "_unadjusted", tlco, tlco / found.alveolar_L);
  if (apparatus_L) trial.values.set("TLC_sb", found.alveolar_L + found.dead_space_L - *apparatus_L);
  trial.marks.set("uptake", found.sample.uptake());
  add_margins_and_estimate(trial, found);
  if (!found.own_co_ppm) return;
  trial.values.set("exhaled_CO", found.own_co_ppm);
  trial.values.set("COHb", *found.own_co_ppm / kPpmPerCohb);
}

}  // namespace

void set_transfer(Values& values, std::string_view suffix, std::optional<double> tlco,
                  std::optional<double> kco) {
  const auto id = [&](const char* stem) { return std::string(stem).append(suffix); };
  values.set(id("TLCO"), tlco);
  values.set(id("KCO"), kco);
}

Trial analyse_trial(const Recording& recording) {
  using enum Measurement::Outcome;
  Trial trial;
  trial.judge("TLCO", Status::acceptable);
  const Measurement found = measure(recording, trial);
  if (!judge_alignment(trial, found)) return trial;
  if (found.outcome != measured)
    report(trial, "TLCO",
           found.outcome == no_breath ? kNoBreath
           : found.outcome == no_gas  ? kNoGas
                                      : kNoSample,
           found.breath ? found.breath->zero_s : 0);
  if (!found.breath) return trial;
  judge_breathing(trial, *found.breath);
  judge_straining(trial, recording, *found.breath);
  if (found.outcome != measured) return trial;

  const auto apparatus_L = recording.number(fact::kDeadSpace);
  judge_gases(trial, found, apparatus_L);
  if (is_possible(found))
    store_values(trial, found, recording, apparatus_L);
  else
    report(trial, "TLCO", kImpossible, found.window_s().from);
  if (!kAnyHold_s.holds(found.hold_s())) report(trial, "TLCO", kNoHold, found.breath->release_s);
  trial.values.set("transfer_hold", found.hold_s());
  trial.marks.set("dead_space_L", found.dead_space_L);
  trial.marks.set("sample_done_s", found.window_s().to - found.breath->release_s);
  trial.marks.set(found.tracer ? "sample_from_L" : "bag_from_L", found.window_L.from);
  trial.marks.set(found.tracer ? "sample_to_L" : "bag_to_L", found.window_L.to);
  return trial;
}

}  // namespace pftlab::gas_transfer
