#include "modules/spirometry/forced_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "modules/spirometry/envelope.hpp"
#include "modules/spirometry/forced_faults.hpp"
#include "modules/spirometry/forced_grades.hpp"
#include "modules/spirometry/forced_indices.hpp"
#include "modules/spirometry/whole_loop.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::spirometry {
namespace {

using Pool = std::vector<const Trial*>;

constexpr std::size_t kWantedBlows = 3;
constexpr double kLowestShareOfFirstFev1 = 0.8;
// Of the best peak flow: a weak effort, and with a slow, late peak no effort at all.
constexpr double kLowPeak = 0.8;
constexpr double kQuietPeak = 0.3;
constexpr double kQuietVolume = 0.35;
constexpr double kQuietRatio = 0.4;

const Trial* with_largest(const Pool& pool, std::string_view index) {
  const auto found = std::ranges::max_element(
      pool, {}, [&](const Trial* trial) { return trial->values.find(index); });
  return found == pool.end() ? nullptr : *found;
}

/// Those that others may be judged by. A blow that was accepted by hand vouches for no other.
Pool sound_by_themselves(std::span<const Trial> trials, std::string_view index) {
  Pool pool = trials_with(trials, index, Status::acceptable);
  std::erase_if(pool, [&](const Trial* trial) {
    return std::ranges::find(trial->verdicts, index, &Verdict::index)->automatic !=
           Status::acceptable;
  });
  return pool;
}

/// A peak far under the best one shows the effort or the mouthpiece, not the lung.
void compare_peaks(std::vector<Trial>& trials) {
  const Trial* best = with_largest(sound_by_themselves(trials, "FEV1"), "PEF");
  if (best == nullptr || !best->values.has("PEF")) return;
  for (Trial& trial : trials) {
    const auto pef = trial.values.find("PEF");
    if (!pef || *pef >= kLowPeak * best->values.at("PEF")) continue;
    const bool is_slow =
        has_fault(trial, BlowFault::slow_rise) && has_fault(trial, BlowFault::weak_effort);
    // Airways that had narrowed so far would take long to empty.
    const bool is_small = trial.values.find("FVC").value_or(HUGE_VAL) <
                              kQuietVolume * best->values.find("FVC").value_or(0) &&
                          trial.values.find("FEV1_FVC").value_or(0) > kQuietRatio;
    if (*pef < kQuietPeak * best->values.at("PEF") && (is_slow || is_small)) {
      trial.findings.clear();
      report(trial, BlowFault::no_blow, 0);
    }
    if (has_fault(trial, BlowFault::no_blow)) continue;
    const bool flattened =
        has_fault(trial, BlowFault::flat_peak) && !has_fault(*best, BlowFault::flat_peak);
    report(trial, flattened ? BlowFault::blocked_mouthpiece : BlowFault::weak_effort,
           trial.marks.find("time_zero_s").value_or(0));
  }
}

void judge_together(std::vector<Trial>& trials, const Rules& rules, const Subject& subject) {
  compare_peaks(trials);
  for (Trial& trial : trials) {
    judge_blow(trial, rules, rules.repeated_fvc_ends_a_blow);
    // A quiet breath has no FEV1, unless the operator says that it was this patient's blow.
    if (has_fault(trial, BlowFault::no_blow) && trial.status("FEV1") == Status::rejected &&
        trial.status("FVC") == Status::rejected)
      trial.values = {};
  }
  if (!rules.repeated_fvc_ends_a_blow) return;
  const Pool free_of_artefact = sound_by_themselves(trials, "FVC");
  for (Trial& trial : trials) {
    Pool others = free_of_artefact;
    std::erase(others, &trial);
    const auto fvc_L = trial.values.find("FVC");
    const double largest_L = others.empty() ? 0 : largest(values_of(others, "FVC"));
    const bool repeats = fvc_L && !others.empty() &&
                         within_limit(largest_L - *fvc_L,
                                      repeatability_limit_L(rules, subject, largest_L, largest_L));
    if (repeats) replace_fault(trial, BlowFault::early_end, BlowFault::no_plateau);
    judge_blow(trial, rules, false);
  }
}

class Selection {
 public:
  Selection(TestResult& result, const Rules& rules, const Subject& subject)
      : result_(result), rules_(rules), subject_(subject) {}

  bool is_repeatable(const Pool& pool, std::string_view index) const {
    const std::vector<double> values = values_of(pool, index);
    const std::vector<double> capacities = values_of(pool, "FVC");
    const auto gap_L = gap_of_largest(values);
    return gap_L && within_limit(*gap_L, repeatability_limit_L(
                                             rules_, subject_, largest(values),
                                             largest(capacities.empty() ? values : capacities)));
  }

  /// The blows from which `index` may be reported.
  Pool pool(std::string_view index) const {
    Pool chosen = best_available(result_.trials, index);
    if (rules_.selects_from_usable) {
      chosen = trials_with(result_.trials, index, Status::acceptable);
      std::ranges::copy(trials_with(result_.trials, index, Status::usable),
                        std::back_inserter(chosen));
    }
    for (std::size_t count = kWantedBlows; rules_.selects_from_first_three && count < chosen.size();
         ++count) {
      Pool first(chosen.begin(), chosen.begin() + static_cast<std::ptrdiff_t>(count));
      if (is_repeatable(first, "FVC") && is_repeatable(first, "FEV1")) return first;
    }
    return chosen;
  }

  void take_largest(const Pool& pool, std::initializer_list<std::string_view> indices) {
    for (const std::string_view index : indices) {
      if (const Trial* trial = with_largest(pool, index))
        result_.values.set(index, trial->values.find(index));
    }
  }

  /// Of the blows that are best for both indices, the one with the largest FEV1 + FVC.
  const Trial* best_curve(const Pool& for_fev1, const Pool& for_fvc) const {
    const auto rank = [](const Trial* trial) {
      const auto worst = std::max(trial->status("FEV1"), trial->status("FVC"));
      return std::pair(-static_cast<int>(worst),
                       trial->values.at("FEV1") + trial->values.at("FVC"));
    };
    Pool both;
    std::ranges::copy_if(for_fev1, std::back_inserter(both), [&](const Trial* trial) {
      return std::ranges::count(for_fvc, trial) > 0;
    });
    return both.empty() ? nullptr : std::ranges::max(both, {}, rank);
  }

 private:
  TestResult& result_;
  const Rules& rules_;
  const Subject& subject_;
};

void add_ratios(TestResult& result, const StudyContext& context) {
  Values& values = result.values;
  derive_ratios(values);
  if (values.find("FEV1_FVC") > 1) {
    for (const char* ratio : {"FEV1_FVC", "FEV1_FEV6", "FEV0.75_FVC"}) values.erase(ratio);
    result.withhold({"FEV1_FVC"},
                    "FEV1/FVC: the FEV1 of one blow exceeds the FVC of all that ended properly.");
  }
  const auto fev1_L = values.find("FEV1");
  if (const auto vc_L = context.earlier.find("VC"); fev1_L && vc_L >= *fev1_L)
    values.set("FEV1_VC", *fev1_L / *vc_L);
}

/// Narrowed airways still give a sudden start. One blow that is slow and low is a weak effort, but
/// two in a row may be either.
bool airways_may_be_narrowing(const Pool& blows) {
  const auto has_fallen = [&](const Trial* trial) {
    return !within_limit(kLowestShareOfFirstFev1 * blows.front()->values.at("FEV1"),
                         trial->values.at("FEV1"));
  };
  if (blows.size() < 2 || !has_fallen(blows.back())) return false;
  const bool was_weak = has_fault(*blows.back(), BlowFault::slow_rise) &&
                        has_fault(*blows.back(), BlowFault::weak_effort);
  return !was_weak || has_fallen(blows[blows.size() - 2]);
}

NextStep next_step(const TestResult& result) {
  using Action = NextStep::Action;
  const Pool for_fev1 = trials_with(result.trials, "FEV1", Status::acceptable);
  const std::size_t acceptable =
      std::min(for_fev1.size(), trials_with(result.trials, "FVC", Status::acceptable).size());
  if (airways_may_be_narrowing(for_fev1)) {
    return {Action::stop,
            "Stop: FEV1 has fallen under 80 % of the first blow, so the blows may be narrowing the "
            "airways."};
  }
  if (acceptable >= kWantedBlows && result.repeatable == true)
    return {Action::done, "Done: three acceptable blows, and the two largest agree."};
  if (result.trials.size() >= kMostTrials)
    return {Action::limit_reached, "Eight blows have been made; more will seldom help."};
  const Phrase need = acceptable >= kWantedBlows ? "the two largest do not yet agree"
                                                 : phrase("{} of 3 are acceptable", acceptable);
  return NextStep{Action::another,
                  phrase("Another blow: {}. {}", need,
                         latest_words(result.trials, "Coach it in the same way."))};
}

}  // namespace

void summarise_blows(TestResult& result, std::span<const Recording> recordings, const Rules& rules,
                     const StudyContext& context) {
  judge_together(result.trials, rules, context.subject);
  for (Trial& trial : result.trials) choose_coaching(trial);
  Selection selection(result, rules, context.subject);
  const Pool for_fev1 = selection.pool("FEV1");
  const Pool for_fvc = selection.pool("FVC");
  selection.take_largest(for_fvc, {"FVC"});
  selection.take_largest(for_fev1, {"FEV0.5", "FEV0.75", "FEV1", "PEF"});
  selection.take_largest(for_fvc, {"FEV3", "FEV6", "FIVC", "FIV0.5", "FIV1", "PIF"});
  add_ratios(result, context);

  const Trial* best = selection.best_curve(for_fev1, for_fvc);
  if (best != nullptr) {
    result.values.copy_from(
        best->values, {"FEF25_75", "FEF25", "FEF50", "FEF75", "FIF50", "FEF50_FIF50", "FIF50_FEF50",
                       "MTT", "BEV", "rise_time", "hesitation_time"});
    if (rules.flows == FlowChoice::envelope)
      take_envelope_flows(result, for_fvc, recordings, rules);
  }
  if (!for_fvc.empty()) result.values.copy_from(with_largest(for_fvc, "FVC")->values, {"FET"});
  if (best == nullptr)
    best = for_fev1.empty() ? with_largest(for_fvc, "FVC") : with_largest(for_fev1, "FEV1");
  if (best != nullptr) result.best_trial = best - result.trials.data();

  result.repeatable = true;
  for (const char* index : {"FEV1", "FVC"}) {
    result.grades[index] = grade(result.trials, index, context.subject);
    if (!selection.is_repeatable(trials_with(result.trials, index, Status::acceptable), index))
      result.repeatable = false;
    if (!result.values.has(index))
      result.withhold({index}, phrase("{}: no blow is acceptable or usable for it.", index));
  }
  if (!context.subject.age_y)
    result.notes.emplace_back("The age is not known, so the limits for adults apply.");
  note_borrowed(result, rules.borrowed);
  result.next = next_step(result);
  if (rules.reports_whole_loop) report_whole_loop(result, for_fvc, recordings, rules);
  // ECSC 1993, 3.4.9. The default standard says so by its grades.
  if (rules.repeatability && result.repeatable == false && result.trials.size() > 1)
    result.remarks.emplace_back("The blows did not meet this standard's limits of repeatability.");
}

}  // namespace pftlab::spirometry
