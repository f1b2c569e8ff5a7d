#include "apps/services/exchange/imports/visit_checks.hpp"

#include "apps/services/study/workflow/past_visits.hpp"
#include "models/reference/references.hpp"
#include "models/study/person.hpp"
#include "models/study/plausibility.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
PastVisit settled_visit(FoundVisit found, const ReadingOfFiles& reading, Date today) {
  Facts& facts = found.facts;
  if (!found.problem.empty()) throw InputError(found.problem);
  for (const Key& key : reading.settings) {
    if (!facts.text(key.name)) facts.set(key);
  }
  if (!facts.text(fact::kPatientId) && !facts.text(fact::kName))
    throw InputError(
        "it names no patient; say who it is with --set patient_id=NUMBER, or name the column with "
        "--column patient_id=HEADER");
  const auto day = facts.date(fact::kTestDate);
  if (!day) throw InputError("its date is missing");
  if (*day > today) throw InputError(phrase("its date, {}, is in the future", to_string(*day)));
  if (found.is_withdrawal && found.origin.empty()) throw InputError("it is marked as withdrawn");
  if (found.is_withdrawal)
    found.values.clear();
  else if (found.values.empty())
    throw InputError(
        found.passed_over.empty()
            ? "it holds no lung function value"
            : phrase("it holds no lung function value, since these have no known code or name: {}",
                     joined(found.passed_over)));
  for (PastValue& one : found.values) {
    if (one.method.empty() && is_static_volume(one.index)) one.method = reading.method;
    if (reading.is_after_bronchodilator && one.stage == "pre") one.stage = "post";
  }
  std::ranges::stable_sort(found.values, {}, [](const PastValue& one) {
    return std::tie(one.stage, one.method, one.index);
  });

  PastVisit visit{.day = *day,
                  .values = std::move(found.values),
                  .pdf = std::move(found.pdf),
                  .origin = found.origin,
                  .issued = found.issued};
  const auto born = facts.date(fact::kBirthDate);
  facts.set(fact::kBirthDate, born ? to_string(*born) : "");
  if (!facts.text(fact::kTypedFrom))
    facts.set(fact::kTypedFrom, std::filesystem::path(facts.source).filename().string());
  for (const FactInfo* one :
       FactList{&fact::kPatientId, &fact::kName, &fact::kBirthDate, &fact::kSex, &fact::kGroup,
                &fact::kAge, &fact::kHeight, &fact::kWeight, &fact::kHb, &fact::kCohb,
                &fact::kSmoking, &fact::kCondition, &fact::kPregnant, &fact::kTypedFrom})
    visit.facts.set(*one, facts.written(*one).substr(0, 200));
  const std::string who = facts.text(fact::kPatientId)
                              ? case_folded(facts.written(fact::kPatientId))
                              : facts.written(fact::kName) + facts.written(fact::kBirthDate);
  visit.id = hash_of({who, to_string(*day), readings_text(visit.values), visit.origin,
                      visit.origin.empty() ? "" : visit.issued})
                 .substr(0, 24);
  return visit;
}

void require_credible(PastVisit& visit, const Patient& patient) {
  if (!patient.birth_date.empty() && patient.birth_date >= to_string(visit.day))
    throw InputError(phrase("its date, {}, is not after the birth", to_string(visit.day)));
  visit.facts.number(fact::kHeight.within(kHumanHeights_cm));
  visit.facts.number(fact::kWeight);
  const Subject subject = subject_of(visit, patient);
  if (subject.height_cm && subject.age_y && !plausible_height(*subject.height_cm, *subject.age_y))
    throw InputError(
        phrase("no one of {:.0f} years is {:g} cm tall", *subject.age_y, *subject.height_cm));
  static const References references;
  const auto check = [&](Values values, const std::string& stage, const std::string& method) {
    if (const auto doubts = withhold_implausible(values, subject); !doubts.empty())
      throw InputError(stage == "pre" ? doubts.front() : phrase("{}: {}", stage, doubts.front()));
    for (const auto& [index, value] : values) {
      const IndexInfo* info = find_index(index);
      const auto score = info != nullptr && in_other_unit(*info) != nullptr
                             ? references.score(index, value, subject)
                             : std::nullopt;
      if (const Phrase doubt =
              score ? doubt_of_unit(*info, index, value, score->prediction.predicted) : Phrase();
          !doubt.empty())
        throw InputError(doubt);
      // The checks work out each ratio from its parts.
      const auto is_it = [&, id = index](const PastValue& one) {
        return one.stage == stage && one.index == id;
      };
      if (std::ranges::none_of(visit.values, is_it))
        visit.values.push_back({stage, is_static_volume(index) ? method : "", index, value});
    }
  };
  for (const std::string& stage : visit.stages()) {
    const std::string leading = visit.method_in(stage);
    std::map<std::string, Values> others;
    for (const PastValue& one : visit.values) {
      if (one.stage == stage && !one.method.empty() && one.method != leading)
        others[one.method].set(one.index, one.value);
    }
    check(visit.values_in(stage), stage, leading);
    for (const auto& [method, values] : others) check(values, stage, method);
  }
}

}  // namespace pftlab
