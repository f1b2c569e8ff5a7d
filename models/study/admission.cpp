#include "models/study/admission.hpp"

#include <algorithm>

#include "models/study/facts.hpp"
#include "models/study/questions.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

// More than two stations' clocks differ by, or an hour of summer time that was set by hand.
constexpr std::chrono::hours kLargestStepBack{2};

std::vector<std::string> adopted_in(const Facts& study) {
  return split(study.written(fact::kTakenFromFiles), " ");
}

}  // namespace

void require_same_visit(Identity patient, const Facts& study, const Facts& trial) {
  const auto day = study.date(fact::kTestDate);
  const auto trial_day = trial.date(fact::kTestDate);
  const auto known_day = day ? day : trial_day;
  patient.height_cm = study.number(fact::kHeight);
  patient.age_y = patient.birth_date && known_day ? age_between(*patient.birth_date, *known_day)
                                                  : study.number(fact::kAge);
  if (const FactInfo* differing = likeness(patient, Identity::of(trial)).differing)
    throw trial.error(
        *differing,
        phrase("is not that of this study's patient{}",
               phrase("; if it is the same person, add --set {}=", differing->key).as_aside()));
  if (day && trial_day && day != trial_day)
    throw trial.error(fact::kTestDate,
                      phrase("is not this study's {}{}", to_string(*day),
                             Phrase("; if it is the same visit, add --set test_date=").as_aside()));
}

const FactList& daily_facts() {
  static const FactList daily = [] {
    FactList list;
    std::ranges::copy_if(fact::kCommon, std::back_inserter(list), [](const FactInfo* one) {
      return one->scope == Scope::visit && std::ranges::count(fact::kOfDosing, one) == 0;
    });
    return list;
  }();
  return daily;
}

void adopt_facts(Facts& study, const Facts& trial) {
  std::vector<std::string> adopted = adopted_in(study);
  for (const FactInfo* one : daily_facts()) {
    // Lying down is a stage of the study, and not a fact of the whole day.
    if (study.text(*one) || !trial.text(*one) ||
        (one == &fact::kPosture && !posture_of(trial).empty()))
      continue;
    study.set(*one, *trial.text(*one));
    add_once(adopted, one->key);
  }
  study.set(fact::kTakenFromFiles, joined(adopted, " "));
}

void release_facts(Facts& study) {
  for (const std::string& key : adopted_in(study)) study.set(key, "");
  study.set(fact::kTakenFromFiles, "");
}

void state_fact(Facts& study, const Key& fact) {
  std::vector<std::string> adopted = adopted_in(study);
  std::erase(adopted, fact.name);
  study.set(fact::kTakenFromFiles, joined(adopted, " "));
  study.set(fact);
}

Stage VisitSoFar::present_stage() const {
  Stage present{StageStart::in_study(facts, {Phase::post}).time ? Phase::post : Phase::pre};
  for (Stage stage : stages) {
    stage.posture.clear();
    if (stage.phase != Phase::pre && !stage.comes_before(present)) present = stage;
  }
  return present;
}

Phrase VisitSoFar::obstacle_to(const Stage& stage, Date today) const {
  if (!is_of(today))
    return phrase("This study was made on {}. Order a new one for today.",
                  facts.written(fact::kTestDate));
  if (!Answers::to_contraindications(facts).are_complete()) return "Prepare the patient first.";
  // A posture can be taken back, but not a drug.
  const Stage present = present_stage();
  if ((present.phase != stage.phase || present.dose_ug != stage.dose_ug ||
       present.concentration_mg_mL != stage.concentration_mg_mL) &&
      stage.comes_before(present))
    return phrase("The patient is now {}, so no trial can count as before that.", present.title());
  return {};
}

Phrase clock_problem(Moment now, Moment last) {
  if (now + kLargestStepBack >= last) return {};
  return phrase(
      "this computer's clock shows {}, which is before the last entry in the records, {}. Put the "
      "clock right{}",
      to_string(now), to_string(last),
      Phrase(", or confirm it with 'pftlab db confirm-clock'").as_aside());
}

}  // namespace pftlab
