#include "modules/muscles/pressure_trials.hpp"

#include <cmath>

#include "models/physiology/gas.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/muscles/clipping.hpp"
#include "modules/muscles/facts.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::muscles {
namespace {

// These are our own.
constexpr double kLeastKeptShare = 0.75;  // From one half of the best second to the next.
constexpr double kDeepestDipShare = 0.35;
constexpr double kFurthestStartShare =
    0.25;  // Of the VC. Nearer than this, the pressure hardly changes.

constexpr Fault kNoEffort{"no_effort", Status::rejected,
                          "No effort was seen: check the seal, the valve and the sensor's tube."};
constexpr Fault kWrongWay{
    "wrong_direction", Status::rejected,
    "The pressure went the wrong way: show the effort again, and check the sensor's sign."};
constexpr Fault kClipped{
    "clipped", Status::rejected,
    "The pressure went beyond the sensor's range: use a sensor with a wider one."};
constexpr Fault kFlatTop{
    "flat_top", Status::usable,
    "The top of the trace is flat, so the sensor may be at its limit: check its range."};
constexpr Fault kTooStrong{"impossible_pressure", Status::rejected,
                           "No one gives such a pressure: check its unit and the calibration."};
constexpr Fault kLeak{"leak", Status::usable,
                      "The pressure broke off or drained away: keep the lips tight round the "
                      "flange, and hold the cheeks."};

class EffortJudge {
 public:
  EffortJudge(const Recording& recording, const Manoeuvre& manoeuvre)
      : recording_(recording),
        manoeuvre_(manoeuvre),
        settings_(MuscleSettings::of(recording)),
        pressure_(effort_pressure_kPa(recording, manoeuvre)) {}

  std::vector<Trial> trials() const {
    std::vector<Trial> all;
    for (const Effort& effort : find_efforts(pressure_, manoeuvre_, settings_))
      all.push_back(judged(effort));
    if (!all.empty()) return all;
    const bool is_reversed = smallest(smoothed(pressure_, 0.1).samples) < -3 * kLeastEffort_kPa;
    Trial& none = all.emplace_back();
    none.judge(manoeuvre_.index, Status::rejected);
    report(none, manoeuvre_.index, is_reversed ? kWrongWay : kNoEffort, 0);
    return all;
  }

 private:
  Trial judged(const Effort& effort) const {
    Trial trial;
    trial.judge(manoeuvre_.index, Status::acceptable);
    trial.marks = {{"start_s", effort.span_s.from},
                   {"end_s", effort.span_s.to},
                   {"best_from_s", effort.best_s.from},
                   {"best_to_s", effort.best_s.to}};
    const Clipping clipping = clipping_of(effort, pressure_, recording_, manoeuvre_);
    if (clipping != Clipping::none)
      report(trial, manoeuvre_.index, clipping == Clipping::certain ? kClipped : kFlatTop,
             effort.best_s.from);
    if (effort.value_kPa > kStrongest_kPa)
      report(trial, manoeuvre_.index, kTooStrong, effort.best_s.from);
    else if (clipping == Clipping::certain)
      trial.marks.set("at_least_kPa", effort.value_kPa);
    else if (effort.value_kPa > 0)
      set_pressure(trial.values, manoeuvre_, *effort.value_kPa);
    else
      trial.limit(manoeuvre_.index, Status::rejected);
    trial.values.set("effort_time", effort.duration_s());
    if (manoeuvre_.is_sniff)
      judge_sniff(trial, effort);
    else
      judge_held(trial, effort);
    return trial;
  }

  void judge_sniff(Trial& trial, const Effort& effort) const {
    const double lasted_s = effort.duration_s();
    if (lasted_s <= settings_.longest_sniff_s) return;
    report(trial, manoeuvre_.index,
           lasted_s > 2 * settings_.longest_sniff_s ? Status::rejected : Status::usable,
           Finding{"slow_sniff",
                   effort.span_s.to,
                   phrase("The sniff took {:.2f} s, and not under {:g} s: make it short and sharp.",
                          lasted_s, settings_.longest_sniff_s),
                   {{"effort_s", lasted_s}}});
  }

  void judge_held(Trial& trial, const Effort& effort) const {
    const double lasted_s = effort.duration_s();
    const bool fills_the_mean = effort.value_kPa > 0 && lasted_s >= settings_.mean_over_s;
    if (!fills_the_mean || std::round(10 * lasted_s) / 10 < settings_.least_effort_s)
      report(
          trial, manoeuvre_.index, fills_the_mean ? Status::usable : Status::rejected,
          Finding{
              "short_effort",
              effort.span_s.to,
              phrase("The effort lasted {:.1f} s, and needs {:g} s: keep it up until told to stop.",
                     lasted_s, settings_.least_effort_s),
              {{"effort_s", lasted_s}}});
    if (fills_the_mean && leaks(effort)) report(trial, manoeuvre_.index, kLeak, effort.best_s.to);
  }

  /// Medians pass over the brief overshoot with which many efforts begin.
  bool leaks(const Effort& effort) const {
    const Signal best = smoothed(pressure_.part(effort.best_s), 0.06);
    const double half_s = best.duration_s() / 2;
    if (median(best.between(half_s, 2 * half_s)) <
        kLeastKeptShare * median(best.between(0, half_s)))
      return true;
    std::vector<double> highest_after = best.samples;
    for (std::size_t i = best.size() - 1; i-- > 0;)
      highest_after[i] = std::max(best[i], highest_after[i + 1]);
    double highest_before = best[0];
    for (std::size_t i = 0; i < best.size(); ++i) {
      highest_before = std::max(highest_before, best[i]);
      if (std::min(highest_before, highest_after[i]) - best[i] >
          kDeepestDipShare * *effort.value_kPa)
        return true;
    }
    return false;
  }

  const Recording& recording_;
  const Manoeuvre& manoeuvre_;
  MuscleSettings settings_;
  Signal pressure_;
};

void judge_start(Trial& trial, const Recording& recording, const Manoeuvre& manoeuvre,
                 const Values& earlier) {
  const bool from_full = manoeuvre.sign > 0;
  const auto moved_L = recording.number(fact::kFromRest);
  const auto wanted_L = earlier.find(from_full ? "IC" : "ERV");
  const auto vc_L = earlier.find("VC");
  if (!moved_L || !wanted_L || !vc_L) return;
  // The resting level itself wanders by up to 0.3 L.
  const double short_L = *wanted_L - *moved_L;
  if (short_L <= std::max(0.3, kFurthestStartShare * *vc_L)) return;
  report(
      trial, manoeuvre.index, Status::usable,
      Finding{
          from_full ? "not_full" : "not_empty",
          trial.marks.find("start_s").value_or(0),
          phrase(from_full
                     ? "The effort began {:.1f} L short of full: breathe all the way in first."
                     : "The effort began {:.1f} L short of empty: breathe all the way out first.",
                 short_L),
          {{"short_L", short_L}}});
}

}  // namespace

void set_pressure(Values& values, const Manoeuvre& manoeuvre, double kPa) {
  values.set(manoeuvre.index, kPa);
}

std::vector<Trial> analyse_efforts(const Recording& recording, const Manoeuvre& manoeuvre,
                                   const StudyContext& context) {
  std::vector<Trial> trials = EffortJudge(recording, manoeuvre).trials();
  if (!manoeuvre.is_sniff) {
    for (Trial& trial : trials) judge_start(trial, recording, manoeuvre, context.earlier);
  }
  return trials;
}

}  // namespace pftlab::muscles
