#include "apps/services/study/workflow/past_visits.hpp"

#include "models/study/person.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
Subject subject_of(const PastVisit& visit, const Patient& patient) {
  Facts facts = visit.facts;
  for (const Key& key :
       {fact::kSex(patient.sex), fact::kGroup(patient.group), fact::kBirthDate(patient.birth_date),
        fact::kTestDate(to_string(visit.day))}) {
    if (!key.value.empty()) facts.set(key);
  }
  if (!patient.birth_date.empty()) facts.set(fact::kAge, "");
  try {
    return person_of(facts).subject;
  } catch (const InputError&) {
    return {};  // The record was corrected since, and no longer fits. The values then have no
                // prediction.
  }
}

void add_imported_visits(Session& session, const StoredStudy& stored, Date today,
                         std::vector<Visit>& visits) {
  std::vector<PastVisit> imported;
  session.act(Action::view_study, "patient " + stored.patient.record_id,
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "read the imported visits";
                imported =
                    visits_of_patient(database, patient_key(database, stored.patient.record_id));
              });
  const auto height_cm = parse_number(Facts{stored.facts}.written(fact::kHeight));
  for (const PastVisit& past : imported) {
    Visit visit{.date = past.day,
                .subject = subject_of(past, stored.patient),
                .values = past.values_in("pre"),
                .after = past.values_in("post")};
    visit.method = past.method_in(visit.values.empty() ? "post" : "pre");
    if (!visit.subject.height_cm && visit.subject.age_y >= kGrownAge_y)
      visit.subject.height_cm = height_cm;
    // The lab's own report may have come back with the hospital's.
    const auto is_the_same = [&](const Visit& own) {
      return own.date == visit.date && std::ranges::all_of(visit.values, [&](const auto& one) {
               return std::abs(own.values.find(one.first).value_or(HUGE_VAL) - one.second) <=
                      0.01 + 0.01 * std::abs(one.second);
             });
    };
    if (visit.date < today && !(visit.values.empty() && visit.after.empty()) &&
        std::ranges::none_of(visits, is_the_same))
      visits.push_back(std::move(visit));
  }
}

}  // namespace pftlab
