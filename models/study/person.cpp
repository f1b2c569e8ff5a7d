#include "models/study/person.hpp"

#include <cmath>

#include "models/study/drugs.hpp"
#include "models/study/facts.hpp"
#include "models/study/identity.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

InputError at_odds(const FactInfo& fact, const Facts& here, const Facts& first) {
  return here.error(
      fact, phrase("is {} here, but {} in {}; the files must be of one person on one day",
                   excerpt(here.written(fact)), excerpt(first.written(fact)), first.source));
}

/// The first trial's value of a fact, once every other is `same`.
template <typename Read, typename Same>
auto agreed(const FactsOfTrials& trials, const FactInfo& fact, Read read, Same same) {
  decltype(read(Facts())) found;
  const Facts* first = nullptr;
  for (const Facts& trial : trials) {
    if (!trial.text(fact) || (first != nullptr && trial.text(fact) == first->text(fact))) continue;
    const auto value = read(trial);
    if (value && first != nullptr && !same(*found, *value)) throw at_odds(fact, trial, *first);
    if (!value || first != nullptr) continue;
    found = value;
    first = &trial;
  }
  return found;
}

}  // namespace

Person person_of(const FactsOfTrials& trials) {
  const auto text = [&](const FactInfo& fact, auto same) {
    return std::string(agreed(
                           trials, fact, [&](const Facts& one) { return one.text(fact); }, same)
                           .value_or(""));
  };
  const auto number = [&](const NumberFact& fact, double tolerance) {
    return agreed(
        trials, fact, [&](const Facts& one) { return one.number(fact); },
        [&](double a, double b) { return std::abs(a - b) <= tolerance; });
  };
  const auto date = [&](const DateFact& fact) {
    return agreed(
        trials, fact, [&](const Facts& one) { return one.date(fact); }, std::equal_to());
  };

  Person person{text(fact::kName, names_agree), text(fact::kPatientId, same_id),
                date(fact::kBirthDate), date(fact::kTestDate)};
  Subject& subject = person.subject;
  subject.sex = agreed(
      trials, fact::kSex, [](const Facts& one) { return parse_sex(one.written(fact::kSex)); },
      std::equal_to());
  subject.group = parse_group(text(fact::kGroup, same_name));
  subject.age_y = number(fact::kAge, 1);
  if (!subject.age_y && person.birth_date && person.test_date) {
    if (*person.test_date < *person.birth_date)
      throw trials.front().get().error(fact::kBirthDate, "is after test_date");
    subject.age_y = age_between(*person.birth_date, *person.test_date);
  }
  // Any height is read, so that the equations can say why they refuse it.
  subject.height_cm = number(fact::kHeight, 1);
  person.arm_span_cm = number(fact::kArmSpan, 1);
  if (person.arm_span_cm && !subject.height_cm) {
    subject.height_cm = height_from_arm_span(*person.arm_span_cm, subject);
    subject.height_from_arm_span = true;
  }
  subject.weight_kg = number(fact::kWeight, HUGE_VAL);
  subject.hb_g_dL = number(fact::kHb, 0.05);
  subject.cohb_pct = number(fact::kCohb, 0.05);
  subject.segments_removed = number(fact::kSegmentsRemoved, 0);
  bool has_smoked = false;
  for (const Facts& trial : trials) {
    drugs_in(trial);  // So that a misspelt one is named at once.
    subject.conditions |= trial.choices(fact::kCondition);
    subject.is_pregnant = subject.is_pregnant || trial.flag(fact::kPregnant);
    if (const auto answer = trial.text(fact::kSmoking))
      (never_smoked(*answer) ? subject.has_never_smoked : has_smoked) = true;
  }
  if (has_smoked) subject.has_never_smoked = false;
  return person;
}

}  // namespace pftlab
