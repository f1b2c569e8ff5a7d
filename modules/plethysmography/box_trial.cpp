#include "modules/plethysmography/box_trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/plethysmography/facts.hpp"
#include "modules/plethysmography/lung_level.hpp"
#include "modules/plethysmography/occlusion.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/moved_level.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/volume_margins.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kLargestStep_L = 0.05;
// A level that moves this far, and by this share of each breath, is no sensor's imbalance.
constexpr double kLargestLevelShift_L = 0.3;
constexpr double kLargestDriftPerBreath = 0.15;
constexpr Tolerance kLargestWander{0.15, 1.0 / 3};  // Of the tidal volume.
// Stiff lungs breathe 30 times a minute at rest, and so do small children.
constexpr double kFastestRest_per_min = 36;
constexpr double kFastestRestUnder8_per_min = 45;
constexpr double kSlowestPanting_Hz = 0.5;  // ERS/ATS 2023; unconfirmed
// Under this, the box's leak and warming are as large as the panting.
constexpr double kSlowestUsablePanting_Hz = 0.3;
constexpr double kLongestFlowSkew_s = 0.05;
constexpr Range kPlausibleGas_L{0.2, 15};
constexpr std::size_t kFewestBreaths = 3;
// For two standard errors of the fit. Sound trials must agree within 5 % (ERS/ATS 2023).
constexpr Tolerance kLargestFitError{0.08, 0.05};

constexpr Fault kNoOcclusion{
    "no_occlusion", Status::rejected,
    "The shutter never closed: check it, and close it at the end of a quiet expiration."};
constexpr Fault kNoPanting{
    "no_panting", Status::rejected,
    "There was no panting against the shutter: breathe gently in and out against it."};
constexpr Fault kNoGain{"no_box_gain", Status::rejected,
                        "The box's gain is not known, so there is no TGV: calibrate the box, or "
                        "state box_gain_L_per_kPa."};
constexpr Fault kImplausible{
    "implausible_tgv", Status::rejected,
    "No lung has this volume: check the box's gain, the pressures' units and signs, the "
    "door, and that the chest, not the cheeks, did the panting."};
constexpr Fault kUpsideDown{"upside_down", Status::rejected,
                            "The flow runs against the box's signal, so it is upside down: "
                            "expiration must be positive, or add --set expiration=negative."};
constexpr Fault kBrisk{kFastPanting.id, Status::usable, kFastPanting.advice};
constexpr Fault kPantLeftOut{
    "pant_left_out", Status::acceptable,
    "A faulty pant was left out of the fit: keep every pant gentle and even."};
// A heartbeat makes as much noise as a door does, but averages out, so this cannot reject.
constexpr Fault kNoisyBox{"noisy_box", Status::acceptable,
                          "The box's signal was noisy, so this FRC is uncertain: keep doors and "
                          "fans still, and pant a little more firmly."};
constexpr Fault kNoLevel{
    "no_resting_level", Status::rejected,
    "No quiet breathing came before the shutter: take at least three normal breaths first."};
constexpr Fault kFewBreaths{
    "few_breaths", Status::usable,
    "Under three quiet breaths set the resting level: wait longer before closing the shutter."};
constexpr Fault kShiftingLevel{
    "shifting_level", Status::rejected,
    "The resting level kept moving: seal the lips, and wait for even breathing."};
constexpr Fault kStep{
    "volume_step", Status::rejected,
    "Air passed while the shutter was closed: check the shutter's seal and the flow's zero."};
constexpr Fault kUnevenLevel{"unstable_level", Status::usable,
                             "The resting level was very uneven: wait for calm, even breathing."};
constexpr Fault kRapidBreathing{
    "rapid_breathing", Status::usable,
    "The breathing before the shutter was rapid, which raises the level above FRC: let it calm "
    "down first."};
constexpr Fault kLevelShift{
    "level_shift", Status::rejected,
    "The quiet breaths afterwards ended at another level, as when air passes the lips: keep them "
    "sealed as the shutter opens."};
constexpr Fault kSlowPanting{"slow_panting", Status::usable,
                             "The panting was too slow: aim at 30 to 60 a minute."};

/// ERS/ATS 2023, unconfirmed; ECSC 1993 (3.8.3) asks for 1 Hz of everyone.
PantLimits pant_limits(const Recording& recording, const Request& request) {
  const bool obstructed = request.context.obstruction.value_or(false);
  return {recording.number(fact::kPantAcceptable)
              .value_or(obstructed || is_ecsc_1993(request.standard) ? 1.0 : 1.5),
          recording.number(fact::kPantUsable).value_or(obstructed ? 1.5 : 2.0)};
}

std::vector<std::size_t> dropped_pants(const Recording& recording) {
  std::vector<std::size_t> numbers;
  for (const std::string& word : split(recording.written(fact::kDropPants), ",; ")) {
    const auto number = parse_number(word);
    if (!number || !Range{1, 1000}.holds(*number) || *number != std::round(*number))
      throw recording.error(fact::kDropPants, "must list pants by number, from 1");
    numbers.push_back(static_cast<std::size_t>(*number));
  }
  return numbers;
}

void report_skew(Trial& trial, std::string_view channel, double lag_s, double time_s) {
  const Phrase advice = phrase(
      "The {0} channel lags the mouth's by {1:.3f} s more than is stated: check it, and state "
      "{0}_delay_s.",
      channel, lag_s);
  trial.limit("FRC", Status::rejected);
  trial.findings.push_back(Finding{"channel_skew", time_s, advice});
}

class Analysis {
 public:
  Analysis(const Recording& recording, BoxSignals box, Range span, Range occlusion)
      : recording_(recording),
        box_(std::move(box)),
        span_(span),
        occlusion_(occlusion),
        level_(follow_lung_level(box_.breathing, span, occlusion)) {}

  BoxTrial run(const Request& request) && {
    trial().judge("FRC", Status::acceptable);
    trial().judge("VC", Status::acceptable);
    result_.shift_in_litres = box_.shift_in_litres;
    if (!box_.shift_in_litres) found(kNoGain);
    if (occlusion_.to > occlusion_.from) {
      trial().marks = {{"shutter_closed_s", occlusion_.from}, {"shutter_opened_s", occlusion_.to}};
      measure_gas(pant_limits(recording_, request));
      take_readers_level();
      measure_volumes(request.context.subject);
    } else {
      for (const char* index : {"FRC", "VC"}) report(trial(), index, kNoOcclusion, span_.to);
    }
    check_flow_timing();
    measure_airways();
    const double rest_L =
        level_.resting ? level_.rest_L : box_.breathing.volume.at(occlusion_.from);
    result_.spirogram = time_points(box_.breathing.volume, span_.from, span_.to);
    for (Point& point : result_.spirogram) point.y = rest_L - point.y;
    return std::move(result_);
  }

 private:
  Trial& trial() { return result_.trial; }
  void found(const Fault& fault) { report(trial(), "FRC", fault, occlusion_.from); }

  void judge_panting(PantLimits limits) {
    const Panting& panting = result_.panting;
    std::vector<const Pant*> faulty;
    std::size_t kept = 0;
    for (const Pant& pant : panting.pants) {
      if (pant.fault != &kDropped) ++kept;
      if (pant.fault != &kDropped && pant.fault != nullptr) faulty.push_back(&pant);
    }
    if (panting.realigned) report_skew(trial(), "box", panting.box_lag_s, occlusion_.from);
    const bool too_many = 2 * faulty.size() >= kept;
    if (kept == 0) found(kNoPanting);
    for (const Pant* pant : faulty)
      report(trial(), "FRC", too_many ? *pant->fault : kPantLeftOut, pant->span.from);
    if (std::round(10 * panting.frequency_Hz) > 10 * limits.acceptable_Hz) found(kBrisk);
    const double slowest_Hz = recording_.number(fact::kPantSlowest).value_or(kSlowestPanting_Hz);
    if (kept == 0 || std::round(10 * panting.frequency_Hz) >= 10 * slowest_Hz) return;
    found(kSlowPanting);
    if (panting.frequency_Hz < kSlowestUsablePanting_Hz) trial().limit("FRC", Status::rejected);
  }

  /// The operator's line, as shift volume per mouth pressure, in place of the fit.
  std::optional<double> apply_edits(bool pants_dropped) {
    const auto slope = recording_.number(fact::kLine);
    if (!slope && !pants_dropped) return std::nullopt;
    const auto reason = recording_.text(fact::kEditReason);
    if (!reason)
      throw recording_.error(slope ? "line_L_per_kPa" : "drop_pants",
                             "needs the key edit_reason, for the record");
    trial().findings.push_back(Finding{
        "edited", occlusion_.from,
        phrase(slope ? "The operator moved the line: {}" : "The operator dropped a pant: {}",
               *reason)});
    return slope ? std::optional(*slope * box_.dry_pressure_kPa) : std::nullopt;
  }

  void measure_gas(PantLimits limits) {
    const std::vector<std::size_t> dropped = dropped_pants(recording_);
    Panting& panting = result_.panting = fit_panting(recording_, box_, occlusion_, limits, dropped);
    judge_panting(limits);
    if (panting.pants.empty()) return;
    trial().marks.set("pants", static_cast<double>(panting.pants.size()));
    const auto moved = apply_edits(!dropped.empty());
    panting.gas_volume = moved.value_or(panting.gas_volume);
    if (box_.shift_in_litres) {
      trial().marks.set("line_L_per_kPa", panting.gas_volume / box_.dry_pressure_kPa);
      const double dead_space_L = recording_.required(fact::kDeadSpace);
      judge_dead_space(trial(), dead_space_L);
      const double tgv_L = panting.gas_volume - dead_space_L;
      if (kPlausibleGas_L.holds(tgv_L))
        trial().values.set("TGV", tgv_L);
      else
        found(kImplausible);
      if (!moved && trial().status("FRC") != Status::rejected &&
          2 * panting.standard_error > kLargestFitError.of(panting.gas_volume))
        found(kNoisyBox);
    }
    trial().values.set("pant_frequency", panting.frequency_Hz);
    if (!moved) trial().values.set("TGV_r2", panting.r_squared);
  }

  void take_readers_level() {
    if (!level_.resting || level_.quiet.empty()) return;
    const auto at_s = recording_.number(fact::kRestingLevelAt);
    const bool is_moved = at_s && Range{span_.from, occlusion_.from}.holds(*at_s);
    trial().marks.set("rested_until_s", is_moved ? *at_s : level_.quiet.back().end.time_s);
    if (!is_moved) return;
    moved_handle(recording_, fact::kRestingLevelAt, "the resting level", trial());
    const double emptier_L =
        move_resting_level(level_.linked, box_.breathing.volume.at(*at_s) - level_.rest_L);
    level_.rest_L += emptier_L;
    level_.shutter_above_rest_L += emptier_L;
  }

  void judge_level(const Subject& subject) {
    const RestingLevel& resting = *level_.resting;
    if (resting.breaths < kFewestBreaths) found(kFewBreaths);
    const double breathed_L = resting.tidal_volume_L * (resting.breaths - 1);
    if (std::abs(level_.drift_L) >
        std::max(kLargestLevelShift_L, kLargestDriftPerBreath * breathed_L))
      found(kShiftingLevel);
    else if (resting.scatter_L > kLargestWander.of(resting.tidal_volume_L))
      found(kUnevenLevel);
    if (level_.last_rate_per_min >
        (subject.age_y.value_or(8) < 8 ? kFastestRestUnder8_per_min : kFastestRest_per_min))
      found(kRapidBreathing);
    if (!level_.shift_L) return;
    trial().marks.set("level_shift_L", level_.shift_L);
    report(trial(), "VC", kLevelShift, occlusion_.to);
    trial().limit("FRC", Status::usable);
  }

  void measure_volumes(const Subject& subject) {
    if (!within_limit(std::abs(level_.step_L), kLargestStep_L)) {
      report(trial(), "VC", kStep, occlusion_.from);
      trial().limit("FRC", Status::usable);
    }
    if (!level_.resting) {
      for (const char* index : {"FRC", "VC"}) report(trial(), index, kNoLevel, occlusion_.from);
      return;
    }
    judge_level(subject);
    Values& values = trial().values;
    if (const auto tgv_L = values.find("TGV"); tgv_L > level_.shutter_above_rest_L)
      values.set("FRC", *tgv_L - level_.shutter_above_rest_L);
    else
      trial().limit("FRC", Status::rejected);
    link_manoeuvre(trial(), level_.linked);
    if (values.has("FRC") && values.has("TGV_r2")) add_margins();
  }

  void add_margins() {
    const auto from_shutter = [&](double span_s, double moved_L) {
      return Uncertainty()
          .add(result_.panting.standard_error)
          .add(level_.zero_error_L_s * span_s)
          .add(level_.imbalance_error * moved_L);
    };
    const RestingLevel& resting = *level_.resting;
    set_margin(trial(), "FRC",
               from_shutter(occlusion_.from - resting.trend.mean_x, 0).add(level_error_L(resting)));
    // The resting level cancels in FRC + IC, and in FRC - ERV.
    const Manoeuvre& linked = level_.linked;
    const auto to_reach = [&](const Reach& reach, const Reach& other) {
      return from_shutter(reach.time_s - occlusion_.to,
                          reach.beyond_L + (other.time_s < reach.time_s ? 2 * other.beyond_L : 0));
    };
    set_margin(trial(), "TLC", to_reach(linked.in, linked.out));
    set_margin(trial(), "RV", to_reach(linked.out, linked.in));
  }

  /// With the shutter open, the mouth's pressure is the flow's own drop across the sensor.
  void check_flow_timing() {
    const Range open = span_.to - occlusion_.to > 3 ? Range{occlusion_.to + 1, span_.to}
                                                    : Range{span_.from, occlusion_.from - 0.5};
    const Lag lag = find_lag(box_.mouth, box_.breathing.flow,
                             {open.from, std::min(open.to, open.from + 20)}, 0.4, 1);
    if (lag.correlation > 0.8 && std::abs(lag.time_s) > kLongestFlowSkew_s)
      report_skew(trial(), "flow", lag.time_s, open.from);
  }

  void measure_airways() {
    if (!level_.resting) return;
    Values& values = trial().values;
    values.set("VT", level_.resting->tidal_volume_L);
    values.set("rate", level_.resting->rate_per_min);
    if (!box_.shift_in_litres || trial().finding("channel_skew") != nullptr) return;
    result_.resistance = measure_resistance(box_, level_.quiet);
    // A TGV shows that the box has the right sign.
    if (result_.resistance && result_.resistance->effective < 0 && values.has("TGV"))
      found(kUpsideDown);
    const double apparatus = recording_.number(fact::kApparatusResistance).value_or(0);
    if (!result_.resistance || (apparatus > 0 && !values.has("FRC"))) return;
    const double own = apparatus * (values.find("FRC").value_or(0) + values.at("VT") / 2);
    if (result_.resistance->effective <= own) return;
    values.set("sRaw", result_.resistance->effective - own);
    values.set("sRtot", result_.resistance->total - own);
    values.set("sR0.5", result_.resistance->at_half_litre - own);
    derive_resistances(values, values.find("VT"));
  }

  const Recording& recording_;
  BoxSignals box_;
  Range span_;
  Range occlusion_;
  LungLevel level_;
  BoxTrial result_;
};

}  // namespace

std::vector<BoxTrial> analyse_box(const Recording& recording, const Request& request) {
  const BoxSignals box = read_box_signals(recording);
  const double end_s = box.mouth.duration_s();
  std::vector<Range> occlusions = find_occlusions(recording, box);
  if (occlusions.empty()) occlusions.push_back({end_s, end_s});
  std::vector<BoxTrial> trials;
  double from_s = 0;
  for (std::size_t k = 0; k < occlusions.size(); ++k) {
    const double to_s = k + 1 < occlusions.size() ? occlusions[k + 1].from : end_s;
    trials.push_back(Analysis(recording, box, {from_s, to_s}, occlusions[k]).run(request));
    from_s = occlusions[k].to;
  }
  return trials;
}

}  // namespace pftlab::plethysmography
