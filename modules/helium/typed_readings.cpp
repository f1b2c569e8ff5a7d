#include "modules/helium/typed_readings.hpp"

#include <fmt/core.h>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/side_effects.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/volume_margins.hpp"

namespace pftlab::helium {
namespace {

constexpr double kWatched_s = 120;
constexpr double kPaperReadTo_L = 0.04;

constexpr Fault kStillFalling{"no_equilibrium", Status::rejected,
                              "Helium was still falling: read it until it hardly changes over two "
                              "minutes, and look for a leak."};
constexpr Fault kNoVcEntered{"no_linked_vc", Status::usable,
                             "No ERV and IVC were entered, so there is no TLC or RV."};

/// The circuit's swelling, which the paper shows as part of the level's shift.
BodyVolume swelling(const Circuit& circuit, const Recording& recording) {
  const GasConditions first = spirometer_conditions(recording);
  const double end_C = recording.number(fact::kEndTemperature).value_or(first.temperature_C);
  return circuit.room_to_body(circuit.volume) *
         (1 - btps_factor({end_C, first.pressure_kPa}) / btps_factor(first));
}

}  // namespace

bool is_read_by_eye(const Recording& recording) {
  return !recording.has("helium_pct") ||
         recording.raw("helium_pct").period_s > kBetweenReadings_s / 3;
}

Signal meter_readings(const Recording& recording) {
  if (recording.has("helium_pct")) return recording.raw("helium_pct");
  const double first_pct = recording.required(fact::kAfterAir);
  Signal meter{{first_pct}, 1};
  for (int number = 1; number <= kMostReadings; ++number) {
    const auto read_pct = recording.number(fact::kReading, std::to_string(number));
    const auto time_s = recording.number(fact::kTimeOfReading, std::to_string(number));
    if (!read_pct || !time_s) continue;
    const bool is_first = meter.size() == 1;
    while (is_first && meter.duration_s() < *time_s - kBetweenReadings_s)
      meter.samples.push_back(first_pct);
    const double from_pct = meter.samples.back();
    const double from_s = meter.duration_s();
    while (meter.duration_s() < *time_s)
      meter.samples.push_back(
          std::lerp(from_pct, *read_pct,
                    std::min(1.0, (meter.duration_s() + 1 - from_s) / (*time_s - from_s))));
  }
  while (meter.duration_s() < recording.channels.front().signal.duration_s())
    meter.samples.push_back(meter.samples.back());
  return meter;
}

double division_pct(const Recording& recording) {
  return recording.number(fact::kDivision).value_or(0.05);
}

bool is_level_by_eye(const Signal& helium, double from_s, double time_s, double division_pct) {
  // Four times the 0.02 points that a channel may change in 30 s, if the scale can show so little.
  return time_s - from_s >= kWatched_s &&
         std::abs(helium.at(time_s - kWatched_s) - helium.at(time_s)) <=
             std::max(0.08, 1.01 * division_pct);
}

double note_division(Trial& trial, const Circuit& circuit, double final_pct, double division_pct) {
  const double worth_L =
      (circuit.lung_volume(final_pct - division_pct, {}) - circuit.lung_volume(final_pct, {}))
          .litres;
  report(trial, "FRC", Status::acceptable,
         Finding{"read_by_eye", 0,
                 phrase("The meter was read by eye: one division of {:g} points is worth {:.2f} L.",
                        division_pct, worth_L)});
  trial.marks.set("division_L", worth_L);
  return worth_L;
}

Trial analyse_from_paper(const Recording& recording) {
  const Circuit circuit = read_circuit(recording);
  Signal helium = meter_readings(recording);
  circuit.meter.correct(helium, recording);
  const double end_s = recording.number(fact::kReadingTime).value_or(helium.duration_s());
  const double from_s = recording.number(fact::kSwitchIn).value_or(0);
  const double read_pct = mean(helium.between(end_s - (is_read_by_eye(recording) ? 0 : 10), end_s));
  if (read_pct <= 0 || read_pct >= circuit.helium_pct)
    throw recording.error(
        fact::kAfterAir,
        "must be above the last reading, and that above zero, since the lungs dilute helium");
  const double final_pct =
      read_pct /
      (1 - dissolved_share(circuit, recording, read_pct * (end_s - from_s) / 60, read_pct));
  if (!recording.text(fact::kLevelShift) && !recording.text(fact::kInterrupted))
    throw recording.error(
        "the column volume_L is missing; for a bell that is read from its paper, give the key "
        "level_shift_L");

  Trial trial;
  trial.judge("FRC", Status::acceptable);
  trial.judge("VC", Status::acceptable);
  const auto shift_L = recording.number(fact::kLevelShift);
  if (!shift_L || !is_level_by_eye(helium, from_s, end_s, division_pct(recording)))
    report(trial, "FRC", kStillFalling, end_s);
  if (shift_L)
    trial.values.set(
        "FRC", (circuit.lung_volume(final_pct, {*shift_L}) + swelling(circuit, recording)).litres);
  trial.marks.set("rebreathing_s", end_s - from_s);
  judge_dead_space(trial, circuit.dead_space.litres);

  const auto erv_L = recording.number(fact::kBellErv);
  const auto ivc_L = recording.number(fact::kBellIvc);
  if (erv_L && ivc_L && shift_L) {
    if (*erv_L >= *ivc_L) throw recording.error(fact::kBellErv, "must be under bell_ivc_L");
    Values& values = trial.values;
    values.set("ERV", circuit.in_lungs_L(*erv_L));
    values.set("VC", circuit.in_lungs_L(*ivc_L));
    values.set("IC", values.at("VC") - values.at("ERV"));
    values.set("RV", values.at("FRC") - values.at("ERV"));
    values.set("TLC", values.at("FRC") + values.at("IC"));
    values.set_ratio("RV_TLC", "RV", "TLC");
  } else {
    report(trial, "VC", kNoVcEntered, end_s);
  }
  Uncertainty own;
  own.add(kPaperReadTo_L);
  if (is_read_by_eye(recording))
    own.add(note_division(trial, circuit, final_pct, division_pct(recording)) / 2);
  for (const char* index : {"FRC", "TLC", "RV"}) set_margin(trial, index, own);
  return trial;
}

}  // namespace pftlab::helium
