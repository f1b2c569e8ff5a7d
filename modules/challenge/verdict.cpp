#include "modules/challenge/verdict.hpp"

#include "models/study/catalogue.hpp"
#include "modules/challenge/facts.hpp"
#include "modules/challenge/screening.hpp"

#include <algorithm>
#include <cmath>

namespace pftlab::challenge {
namespace {

// pftlab's own reading of a negative exercise test: the fall is deepest within 15 min.
constexpr double kLeastFollowUp_min = 15;
constexpr double kLeastExercise_s = 240;
constexpr double kLeastMannitol_mg = 1;

std::string category_of_dose(const Rules& rules, double dose) {
  const std::vector<double>& limits = rules.limits;
  if (rules.agent == Agent::mannitol)
    return dose > limits[0] ? "mild" : dose > limits[1] ? "moderate" : "severe";
  if (rules.by_concentration)
    return dose > limits[0]    ? "normal"
           : dose >= limits[1] ? "borderline"
           : dose >= limits[2] ? "mild"
                               : "moderate to severe";
  return dose > limits[0]    ? "normal"
         : dose >= limits[1] ? "borderline"
         : dose >= limits[2] ? "mild"
         : dose >= limits[3] ? "moderate"
                             : "marked";
}

Phrase meaning_of(const std::string& category) {
  return category == "normal" ? "normal airway responsiveness"
                              : phrase("{} airway hyperresponsiveness", Phrase(category));
}

/// Capsules of 10, 20 and 40 mg make 15, 35 and 75 in all.
bool lists_single_capsules(const Course& course) {
  const auto is_capsule = [&](const Measure& step) {
    return std::ranges::count(std::array{5, 10, 20, 40, 80, 160},
                              course.rules.dose_of(step.stage)) > 0;
  };
  return course.rules.agent == Agent::mannitol && course.steps.size() > 1 &&
         std::ranges::all_of(course.steps, is_capsule);
}

/// The last step with an FEV1 at a lower dose. Null if there is none.
const Measure* measured_before(const Course& course, const Measure& step) {
  const Measure* before = nullptr;
  for (const Measure& one : course.steps) {
    if (one.fev1_L && course.rules.dose_of(one.stage) < course.rules.dose_of(step.stage))
      before = &one;
  }
  return before;
}

Verdict provoking_dose(const Course& course, const Measure& step) {
  const Rules& rules = course.rules;
  const double dose = rules.dose_of(step.stage);
  const double fall_pct = *course.fall_pct(step);
  const Measure* before = measured_before(course, step);
  if (before == nullptr) {
    // Any smaller dose has the same category only in the last one.
    const std::string worst = category_of_dose(rules, 0);
    const bool is_settled = category_of_dose(rules, std::nextafter(dose, 0)) == worst;
    const Phrase bound =
        phrase("FEV1 fell by {:.0f} % at once, so {} is under the first dose, {:g} {}", fall_pct,
               rules.dose_label, dose, rules.unit);
    return {dose <= rules.full_dose ? std::optional(true) : std::nullopt,
            is_settled ? worst : "",
            {},
            is_settled ? phrase("{}: {}.", bound, meaning_of(worst))
                       : phrase("{}; a category needs a smaller first dose.", bound)};
  }
  const double lower = rules.dose_of(before->stage);
  const double lower_pct = *course.fall_pct(*before);
  const double share = std::min(1.0, (rules.positive_pct - lower_pct) / (fall_pct - lower_pct));
  const double provoking = lower * std::pow(dose / lower, share);
  const std::string category = category_of_dose(rules, provoking);
  Values values{{rules.index, provoking}};
  if (const auto from = before->stage.concentration_mg_mL, to = step.stage.concentration_mg_mL;
      from && to)
    values.set("PC20_mg_mL", *from * std::pow(*to / *from, share));
  return {category != "normal", category, values,
          phrase("{} is {} {}: {}.", rules.dose_label, format_value(rules.index, provoking),
                 rules.unit, meaning_of(category))};
}

Verdict verdict_on_doses(const Course& course) {
  const Rules& rules = course.rules;
  if (lists_single_capsules(course))
    return {.outcome =
                "No result: the doses look like those of single steps. For mannitol, dose_ug is "
                "all that has been given so far."};
  if (rules.agent == Agent::mannitol &&
      rules.dose_of(course.steps.front().stage) < kLeastMannitol_mg)
    return {.outcome = phrase(
                "No result: no capsule of mannitol holds as little as {:g} µg. Give dose_ug in "
                "micrograms, such as 5000 for 5 mg.",
                *course.steps.front().stage.dose_ug)};
  const auto reached = std::ranges::find_if(
      course.steps, [&](const Measure& step) { return course.falls_by(step, rules.positive_pct); });
  if (reached != course.steps.end()) return provoking_dose(course, *reached);

  const Measure& last = *std::find_if(course.steps.rbegin(), course.steps.rend(),
                                      [](const Measure& step) { return step.fev1_L.has_value(); });
  const double dose = rules.dose_of(last.stage);
  const Phrase bound =
      phrase("{} is over the last dose, {:g} {}", rules.dose_label, dose, rules.unit);
  if (course.first_positive() != nullptr)
    return {
        .positive = true,
        .outcome = phrase("FEV1 fell by {:g} % or more between two doses, which is positive. {}.",
                          *rules.step_pct, bound)};
  if (dose >= rules.full_dose)
    return {false, "normal", {}, phrase("{}: {}.", bound, meaning_of("normal"))};
  return {.outcome =
              phrase("{}. That is short of {:g} {}, so hyperresponsiveness is not ruled out.",
                     bound, rules.full_dose, rules.unit)};
}

Verdict verdict_on_exercise(const Course& course, const Facts& keys) {
  const Measure& deepest = *course.deepest();
  const Phrase fall =
      phrase("The greatest fall of FEV1 is {:.1f} %", std::max(0.0, *course.fall_pct(deepest)));
  if (course.falls_by(deepest, course.rules.positive_pct)) {
    const char* category = course.falls_by(deepest, course.rules.limits[0])   ? "severe"
                           : course.falls_by(deepest, course.rules.limits[1]) ? "moderate"
                                                                              : "mild";
    return {true,
            category,
            {},
            phrase("{}: {} exercise-induced bronchoconstriction.", fall, Phrase(category))};
  }
  if (keys.number(fact::kDoseLasted).value_or(kLeastExercise_s) < kLeastExercise_s)
    return {.outcome = phrase("{}, but under 4 min of exercise rule nothing out.", fall)};
  const bool hides_a_fall = std::ranges::any_of(course.steps, [&](const Measure& step) {
    return !minutes_after_exercise(step.stage) && step.fev1_L &&
           course.falls_by({.fev1_L = *step.fev1_L - step.spread_L}, course.rules.positive_pct);
  });
  if (hides_a_fall && !course.rules.takes_smallest)
    return {.outcome =
                "No result: only some of the blows after exercise are low. Give each its time, "
                "such as stage: 10 min."};
  const bool was_followed = std::ranges::any_of(course.steps, [](const Measure& step) {
    return step.fev1_L &&
           minutes_after_exercise(step.stage).value_or(kLeastFollowUp_min) >= kLeastFollowUp_min;
  });
  if (!was_followed)
    return {.outcome =
                phrase("{}, but it was followed for under 15 min, which rules nothing out.", fall)};
  return {false, "normal", {}, phrase("{}: no exercise-induced bronchoconstriction.", fall)};
}

Phrase why_nothing_was_measured(const Course& course, const DosingData& data) {
  if (course.diluent || !course.steps.empty() || data.keys.text(fact::kLastDose))
    return course.baseline_L() ? "No result: no FEV1 has been measured after the agent."
                               : "No result: there is no baseline FEV1 to measure a fall from.";
  for (const Phrase& objection :
       {objection_to_answers(course.rules.agent, data), objection_to_baseline(course, data)}) {
    if (!objection.empty()) return phrase("It was not begun, because {}.", objection);
  }
  return "It was not begun.";
}

}  // namespace

Verdict verdict_on(const Course& course, const DosingData& data) {
  if (!course.rules.has_doses() && course.diluent && course.steps.empty())
    return {.outcome =
                "No result: a dose_ug of 0 marks the blows before exercise. Give those after it no "
                "dose, and a time such as stage: 10 min."};
  if (const auto fall_pct = course.fall_from_diluent_pct())
    return {.outcome = phrase("No result: FEV1 fell by {:.1f} % before any {} was given, so the "
                              "airways are too unstable to be challenged.",
                              *fall_pct, Phrase(course.rules.name))};
  if (course.deepest() == nullptr) return {.outcome = why_nothing_was_measured(course, data)};
  if (const Measure* step = course.first_positive(); step != nullptr && step->is_half_filled)
    return {.outcome = phrase("No result: FEV1 fell by {:.0f} % ({}), but the lungs seem not to "
                              "have been filled for those blows. Repeat the blow from full lungs.",
                              *course.fall_pct(*step), course.rules.label_of(step->stage))};
  Verdict verdict =
      course.rules.has_doses() ? verdict_on_doses(course) : verdict_on_exercise(course, data.keys);
  verdict.values.set("greatest_fall_pct", std::max(0.0, *course.fall_pct(*course.deepest())));
  return verdict;
}

}  // namespace pftlab::challenge
