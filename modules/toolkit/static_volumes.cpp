#include "modules/toolkit/static_volumes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/physiology/subdivisions.hpp"
#include "models/signal/statistics.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/frc_grades.hpp"
#include "modules/toolkit/volume_margins.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab {
namespace {

using Pool = std::vector<const Trial*>;

// ERS/ATS 2023: how far a linked VC may fall short of the FVC.
constexpr double kAcceptableShortfall_L = 0.150;
constexpr double kUsableShortfall_L = 0.250;
constexpr double kStricterToAge6_L = 0.050;
// A mouthpiece with its filter and valve holds 50 to 200 mL.
constexpr double kLargestUsualDeadSpace_L = 0.35;

constexpr Fault kSmallVc{
    "small_vc", Status::usable,
    "The linked VC is smaller than the FVC: go all the way in and all the way out."};

void compare_with_fvc(TestResult& result, const StudyContext& context) {
  const auto fvc_L = context.earlier.find("FVC");
  if (!fvc_L) {
    result.notes.emplace_back("No FVC is known, so the linked VC was not checked against it.");
    return;
  }
  const double stricter_L = context.subject.age_y.value_or(7) < 7 ? kStricterToAge6_L : 0;
  for (Trial& trial : result.trials) {
    const auto vc_L = trial.values.find("VC");
    if (!vc_L || within_limit(*fvc_L - *vc_L, kAcceptableShortfall_L - stricter_L)) continue;
    report(trial, "VC", kSmallVc, trial.marks.find("full_s").value_or(0));
    if (!within_limit(*fvc_L - *vc_L, kUsableShortfall_L - stricter_L))
      trial.limit("VC", Status::rejected);
  }
}

/// The IC that, added to the mean FRC, gives the standard's TLC.
double inspiratory_capacity_L(const TestResult& result, const Pool& linked, VolumeMethod method) {
  const Values& values = result.values;
  if (!is_ecsc_1993(result.standard)) {
    return mean(values_of(linked, "FRC")) + mean(values_of(linked, "IC")) - values.at("FRC");
  }
  // 3.7.1: RV is FRC less the largest ERV. 3.8.6: TLC is FRC plus the largest IC.
  const std::vector<double> ervs = values_of(linked, "ERV");
  if (method == VolumeMethod::dilution && values.has("VC") && !ervs.empty())
    return values.at("VC") - largest(ervs);
  return largest(values_of(linked, "IC"));
}

void add_linked_volumes(TestResult& result, const Pool& pool, VolumeMethod method) {
  Pool linked;
  std::ranges::copy_if(pool, std::back_inserter(linked), [](const Trial* trial) {
    return trial->status("VC") != Status::rejected && trial->values.has("IC");
  });
  if (linked.empty()) {
    result.withhold({"TLC", "RV"},
                    "TLC and RV: no sound inspiratory and vital capacity is linked to an FRC.");
    return;
  }
  Values& values = result.values;
  if (const auto capacities = values_of(linked, "VC"); !capacities.empty())
    values.set("VC", largest(capacities));
  values.set("IC", inspiratory_capacity_L(result, linked, method));
  derive_static_volumes(values);
  for (const char* index : {"TLC", "RV"})
    result.margins.set(index, margin_of_mean(linked, values, index));
  if (!values.has("RV"))
    result.withhold({"RV"}, values.has("VC")
                                ? "RV: the VC exceeds the TLC, so one of them is wrong."
                                : "RV: no full expiration is linked to an FRC.");
}

bool meets_standard(const TestResult& result, const FrcSelection& selection, VolumeMethod method) {
  if (!is_ecsc_1993(result.standard)) return selection.grade == 'A';
  Pool sound = selection.trials;
  std::erase_if(sound,
                [](const Trial* trial) { return trial->status("FRC") != Status::acceptable; });
  const std::vector<double> frcs = values_of(sound, "FRC");
  if (method != VolumeMethod::plethysmography) return !frcs.empty();
  const auto near_mean = [&](double frc) {
    return within_limit(std::abs(frc - mean(frcs)), 0.05 * mean(frcs));
  };
  return frcs.size() >= 3 && std::ranges::all_of(frcs, near_mean);  // 3.8.6
}

NextStep next_step(const TestResult& result) {
  if (result.repeatable == true && result.values.has("RV"))
    return {NextStep::Action::done, "Done: the trials meet the standard."};
  if (result.trials.size() >= kMostTrials)
    return {NextStep::Action::limit_reached, "Eight trials have been made; more will seldom help."};
  return NextStep{NextStep::Action::another,
                  phrase("Another trial. {}",
                         latest_words(result.trials, "More that agree will raise the grade."))};
}

}  // namespace

std::vector<StandardInfo> static_volume_standards() {
  return {{"ers-ats-2023", "ERS/ATS 2023"}, {"ecsc-1993", "ECSC 1993"}};
}

bool is_ecsc_1993(std::string_view standard) { return standard == "ecsc-1993"; }

void judge_dead_space(Trial& trial, double dead_space_L) {
  if (dead_space_L <= kLargestUsualDeadSpace_L) return;
  const Phrase advice = phrase(
      "The dead space{} is set to {:g} L, far more than a mouthpiece holds: check that setting.",
      Phrase(" (dead_space_L)").as_aside(), dead_space_L);
  report(trial, "FRC", Status::usable,
         Finding{"unusual_setting", 0, advice, {{"dead_space_L", dead_space_L}}});
}

std::vector<const Trial*> summarise_static_volumes(TestResult& result, VolumeMethod method,
                                                   const StudyContext& context,
                                                   const FrcRules& rules) {
  judge_capacities(result.trials, context);
  compare_with_fvc(result, context);
  const FrcSelection selection = select_frc(result.trials, method, {"FRC"}, rules);
  result.grades["FRC"] = selection.grade;
  if (selection.trials.empty()) {
    result.withhold({"FRC", "TLC", "RV"}, "FRC, TLC and RV: no trial is acceptable or usable.");
  } else {
    result.values.set("FRC", mean(values_of(selection.trials, "FRC")));
    result.margins.set("FRC", margin_of_mean(selection.trials, result.values, "FRC"));
    result.best_trial = selection.trials.front() - result.trials.data();
    add_linked_volumes(result, selection.trials, method);
    summarise_whole_lung(result, selection.trials);
    result.notes.emplace_back(
        "The 95 % intervals cover the fit, the wander of the resting level, and usual errors of "
        "calibration, dead space and effort.");
  }
  result.grades["TLC"] =
      result.values.has("TLC")
          ? std::max(selection.grade, select_frc(result.trials, method, {"FRC", "VC"}, rules).grade)
          : 'F';
  const Phrase outlying =
      rules.furthest_from_median
          ? phrase("over {:g} % from the median", 100 * *rules.furthest_from_median)
          : "furthest from the mean, and they spread over 10 %";
  for (const Trial* trial : selection.dropped)
    result.notes.push_back(phrase("Trial {} was left out: its FRC is {}.",
                                  trial - result.trials.data() + 1, outlying));
  if (selection.needs_review)
    result.notes.emplace_back("The FRCs differ by over 10 %, and need review.");
  if (is_ecsc_1993(result.standard))
    result.notes.emplace_back(
        "Taken from ERS/ATS 2023 where ECSC 1993 is silent: usable trials, outliers, the linked "
        "VC's limit and grades.");
  result.repeatable =
      meets_standard(result, selection, method) &&
      (is_ecsc_1993(result.standard) || selection.trials.size() >= rules.wanted_trials);
  result.next = next_step(result);
  return selection.trials;
}

}  // namespace pftlab
