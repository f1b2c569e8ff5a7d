#include "modules/challenge/course.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "models/words/text.hpp"
#include "modules/challenge/facts.hpp"

namespace pftlab::challenge {
namespace {

// Our own. Blows of one stage that differ by more were hardly made in one state.
constexpr Tolerance kOneState{0.15, 0.1};

Measure measure_of(const StageBlows& blows, bool takes_smallest = false) {
  const TestResult& result = *blows.result;
  auto sound = values_of(trials_with(result.trials, "FEV1", Status::acceptable), "FEV1");
  Measure measure{.stage = result.stage,
                  .fev1_L = result.values.find("FEV1"),
                  .blows = result.trials.size(),
                  .typed = !result.typed_from.empty(),
                  .result = &result};
  if (measure.fev1_L && !sound.empty()) {
    measure.fev1_L = takes_smallest ? smallest(sound) : largest(sound);
    measure.acceptable = sound.size();
    measure.spread_L = spread(sound);
    std::ranges::sort(sound, std::greater());
    measure.are_far_apart =
        sound.size() > 1 && !within_limit(sound[0] - sound[1], kOneState.of(sound[0]));
  }
  for (const Trial& trial : result.trials) {
    if (const auto fev1_L = trial.values.find("FEV1");
        fev1_L && trial.status("FEV1") != Status::rejected) {
      measure.lowest_L = std::min(*fev1_L, measure.lowest_L.value_or(*fev1_L));

      if (fev1_L == measure.fev1_L && trial.finding("incomplete_filling") != nullptr &&
          trial.status("FEV1") != Status::acceptable)
        measure.is_half_filled = true;
    }
    if (const auto began_s = blows.recordings[trial.recording].number(fact::kSinceDose))
      measure.times_s.push_back(*began_s + trial.marks.find("time_zero_s").value_or(0));
  }
  return measure;
}

bool is_at_least(double amount_L, double limit_L) { return within_limit(limit_L, amount_L); }

}  // namespace

Course::Course(const Rules& agents_rules, const DosingData& data) : rules(agents_rules) {
  for (const StageBlows& blows : data.stages) {
    const Stage& stage = blows.result->stage;
    if (stage.phase == Phase::dosed && stage.agent != rules.name) continue;
    if (stage.phase == Phase::dosed && rules.has_doses() && !rules.states_dose(stage))
      throw blows.recordings.front().error(
          rules.by_concentration ? fact::kConcentration : fact::kDose,
          phrase("is missing, which a blow after {} needs; the diluent has 0", rules.name));
    if (stage.phase == Phase::post)
      recoveries.push_back(measure_of(blows));
    else if (stage.phase == Phase::pre && !first)
      first = measure_of(blows);
    else if (stage.dose_ug == 0.0 && (rules.has_doses() || !minutes_after_exercise(stage)))
      diluent = measure_of(blows);
    else if (stage.phase == Phase::dosed)
      steps.push_back(measure_of(blows, rules.takes_smallest));
  }

  if (!rules.has_doses())
    std::ranges::stable_sort(steps, {},
                             [](const Measure& one) { return minutes_after_exercise(one.stage); });
}

const Measure* Course::find(const Stage& stage) const {
  for (const auto* single : {&first, &diluent}) {
    if (*single && (*single)->stage == stage) return &**single;
  }
  for (const auto* list : {&steps, &recoveries}) {
    if (const auto found = std::ranges::find(*list, stage, &Measure::stage); found != list->end())
      return &*found;
  }
  return nullptr;
}

std::optional<double> Course::baseline_L() const {
  return diluent && diluent->fev1_L ? diluent->fev1_L : first_L();
}

std::optional<double> Course::first_L() const {
  return first && first->fev1_L ? first->fev1_L : diluent ? diluent->fev1_L : std::nullopt;
}

std::optional<double> Course::stop_L() const {
  if (!baseline_L()) return std::nullopt;
  return (1 - (rules.has_doses() ? rules.positive_pct : rules.limits.front()) / 100) *
         *baseline_L();
}

std::optional<double> Course::fall_pct(const Measure& measure) const {
  if (!measure.fev1_L || !baseline_L()) return std::nullopt;
  return 100 * (1 - *measure.fev1_L / *baseline_L());
}

bool Course::falls_by(const Measure& measure, double share_pct) const {
  return fall_pct(measure) &&
         is_at_least(*baseline_L() - *measure.fev1_L, share_pct / 100 * *baseline_L());
}

std::optional<double> Course::fall_from_diluent_pct() const {
  if (!diluent || !diluent->fev1_L ||
      within_limit(*first_L() - *diluent->fev1_L, rules.diluent_pct / 100 * *first_L()))
    return std::nullopt;
  return 100 * (1 - *diluent->fev1_L / *first_L());
}

bool Course::drops_at(const Measure& step) const {
  const auto before_L = &step == steps.data() ? baseline_L() : (&step - 1)->fev1_L;
  return rules.step_pct && before_L && fall_pct(step) &&
         is_at_least(*before_L - *step.fev1_L, *rules.step_pct / 100 * *baseline_L());
}

const Measure* Course::first_positive() const {
  const auto found = std::ranges::find_if(steps, [&](const Measure& step) {
    return falls_by(step, rules.positive_pct) || drops_at(step);
  });
  return found == steps.end() ? nullptr : &*found;
}

const Measure* Course::deepest() const {
  const auto found =
      std::ranges::max_element(steps, {}, [&](const Measure& step) { return fall_pct(step); });
  return found == steps.end() || !fall_pct(*found) ? nullptr : &*found;
}

bool Course::has_recovered(const Measure& measure) const {
  return measure.fev1_L && first_L() &&
         is_at_least(*measure.fev1_L, rules.recovered_pct / 100 * *first_L());
}

Phrase objection_to_baseline(const Course& course, const DosingData& data) {
  const Rules& rules = course.rules;
  const auto fev1_L = course.first_L();
  if (!fev1_L) return "there is no baseline FEV1";
  if (data.predicted_fev1_L &&
      !is_at_least(*fev1_L, rules.floor_pct / 100 * *data.predicted_fev1_L))
    return phrase("FEV1 is {:.0f} % of predicted, under the {:g} % that {} needs",
                  std::floor(100 * *fev1_L / *data.predicted_fev1_L), rules.floor_pct,
                  Phrase(rules.name));
  if (data.subject.age_y.value_or(kAdultAge_y) >= kAdultAge_y &&
      !is_at_least(*fev1_L, rules.adult_floor_L))
    return phrase("FEV1 is {:.2f} L, under the {:g} L that an adult needs", *fev1_L,
                  rules.adult_floor_L);
  if (!data.predicted_fev1_L) return "FEV1 has no predicted value to hold it against";
  // Grades A and B have two acceptable blows that agree.
  const auto& grades =
      (course.first && course.first->fev1_L ? course.first : course.diluent)->result->grades;
  if (!grades.contains("FEV1") || grades.at("FEV1") > 'B')
    return "the baseline FEV1 was not shown to be repeatable";
  return {};
}

Phrase why_still_down(const Course& course, const Facts& keys) {
  const auto last_dose = keys.text(fact::kLastDose);
  if (!last_dose && !course.diluent && course.steps.empty()) return {};
  const Measure* latest = course.diluent && course.diluent->fev1_L ? &*course.diluent : nullptr;
  for (const auto* list : {&course.steps, &course.recoveries}) {
    for (const Measure& one : *list) latest = one.fev1_L ? &one : latest;
  }
  const bool is_since_last_dose =
      latest != nullptr && (latest->stage.phase == Phase::post || !course.rules.has_doses() ||
                            (last_dose ? latest->stage.id() == *last_dose
                                       : course.steps.empty() || latest == &course.steps.back()));
  if (!is_since_last_dose) return "FEV1 has not been measured since the last dose.";
  if (!course.first_L()) return "There is no baseline FEV1 to tell whether it has come back.";
  if (course.has_recovered(*latest)) return {};
  return phrase("FEV1 is still down, at {:.0f} % of the first one.",
                std::floor(100 * *latest->fev1_L / *course.first_L()));
}

}  // namespace pftlab::challenge
