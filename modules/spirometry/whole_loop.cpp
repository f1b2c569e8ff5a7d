#include "modules/spirometry/whole_loop.hpp"

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"
#include "modules/spirometry/forced_grades.hpp"
#include "modules/spirometry/forced_trial.hpp"
#include "modules/spirometry/several_blows.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kLatestInspiratoryPeak = 0.5;  // Of the FIVC.
constexpr double kNearlyPeak = 0.95;            // The limb is round, so its very top is chance.
constexpr Tolerance kInspiredVolumes{0.1, 0.05};
constexpr Tolerance kLoopFlows{0, 0.1};

const Trial* best_inspiration(std::span<const Trial* const> pool) {
  const auto sum = [](const Trial* trial) {
    return trial->values.find("FIVC").value_or(0) + trial->values.find("FIV0.5").value_or(0);
  };
  const auto best = std::ranges::max_element(pool, {}, sum);
  return best == pool.end() || sum(*best) == 0 ? nullptr : *best;
}

void judge_inspiratory_peak(Trial& trial, const ForcedCurve& curve) {
  const Blow& blow = *curve.blow;
  const double peak_s =
      crossing_s(curve.spirogram.flow, -kNearlyPeak * trial.values.at("PIF"), blow.empty.time_s);
  const double share =
      (blow.empty.value - curve.spirogram.volume.at(peak_s)) / trial.values.at("FIVC");
  if (share > kLatestInspiratoryPeak)
    report(
        trial, "FVC",
        {"late_inspiratory_peak", Status::acceptable,
         "The breath in peaked in its second half: breathe in as fast as possible from the start."},
        peak_s);
}

/// How far the two largest of each index lie apart, and which of those gaps are too wide.
void remark_on_gaps(TestResult& result, const Rules& rules) {
  const auto sound = trials_with(result.trials, "FVC", Status::acceptable);
  std::vector<Phrase> gaps;
  std::vector<Phrase> too_wide;
  for (const auto& [index, limit] : {std::pair("FVC", *rules.repeatability),
                                     {"FEV1", *rules.repeatability},
                                     {"PEF", kLoopFlows},
                                     {"FEF50", kLoopFlows},
                                     {"FIVC", kInspiredVolumes},
                                     {"FIV0.5", kInspiredVolumes},
                                     {"PIF", kLoopFlows}}) {
    const std::vector<double> values = values_of(sound, index);
    const auto gap = gap_of_largest(values);
    if (!gap) continue;
    gaps.push_back(phrase("{} {}", index, format_with_unit(index, *gap)));
    if (!within_limit(*gap, limit.of(largest(values)))) too_wide.push_back(Phrase::verbatim(index));
  }
  if (!gaps.empty())
    result.remarks.push_back(phrase("The two largest differ by: {}.", in_turn(gaps, ", ")));
  if (!too_wide.empty())
    result.remarks.push_back(phrase("Not reproducible: {}.", in_turn(too_wide, ", ")));
}

}  // namespace

void report_whole_loop(TestResult& result, std::span<const Trial* const> pool,
                       std::span<const Recording> recordings, const Rules& rules) {
  for (Trial& trial : result.trials) {
    if (trial.values.has("PIF"))
      judge_inspiratory_peak(
          trial, read_forced_curve(part_for(trial, recordings[trial.recording]), rules));
  }
  Values& values = result.values;
  if (const Trial* best = best_inspiration(pool)) {
    values.copy_from(best->values, {"FIVC", "FIV0.5", "FIV1", "PIF", "FIF50"});
    values.set_ratio("FEF50_FIF50", "FEF50", "FIF50");
    values.set_ratio("FIF50_FEF50", "FIF50", "FEF50");
  }
  // Section D asks for these on every report.
  std::vector<Phrase> further;
  for (const char* index : {"FEF50", "FEF75", "FEF25_75", "FIVC", "FIV0.5", "PIF"}) {
    if (const auto value = values.find(index))
      further.push_back(phrase("{} {}", index_info(index).label, format_with_unit(index, *value)));
  }
  if (!further.empty()) result.remarks.push_back(phrase("{}.", in_turn(further, ", ")));
  remark_on_gaps(result, rules);
  if (result.next.action == NextStep::Action::limit_reached)
    result.next.advice =
        "Eight blows have not given a reproducible test: repeat it on another day.";
}

std::vector<Series> composite_loop(const TestResult& result, std::span<const Recording> recordings,
                                   const Rules& rules) {
  const auto limb = [&](const Trial& trial, std::optional<double> inspired_from_L) {
    const ForcedCurve curve =
        read_forced_curve(part_for(trial, recordings[trial.recording]), rules);
    const Blow& blow = *curve.blow;
    const Turn& from = inspired_from_L ? blow.empty : blow.full;
    return shifted(loop_points(curve.spirogram.volume, curve.spirogram.flow, from.time_s,
                               inspired_from_L ? blow.refilled->time_s : blow.empty.time_s),
                   {from.value - inspired_from_L.value_or(0), 0});
  };
  const Trial& best = result.trials.at(result.best_trial.value_or(0));
  std::vector<Series> loop{{.points = limb(best, std::nullopt)}};
  // Both limbs meet at the residual volume.
  if (const Trial* inspired = best_inspiration(best_available(result.trials, "FVC")))
    std::ranges::copy(limb(*inspired, best.values.find("FVC").value_or(0)),
                      std::back_inserter(loop[0].points));
  for (const Trial* other : trials_with(result.trials, "FVC", Status::acceptable)) {
    if (other != &best) loop.push_back({"", Series::Style::other, limb(*other, std::nullopt)});
  }
  return loop;
}

}  // namespace pftlab::spirometry
