#include "apps/services/exchange/imports/doubtful_visits.hpp"

#include <map>
#include "apps/services/exchange/imports/visit_checks.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"

namespace pftlab {
namespace {

std::string doubt_id_of(const StoredVisit& one) {
  return hash_of({person_text(Identity::of(one.visit.facts))}).substr(0, 6);
}

std::optional<Patient> candidate_of(Database& database, const StoredVisit& one) {
  try {
    return read_patient(database,
                        patient_key(database, read_patient(database, one.patient).record_id));
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace

std::string person_text(const Identity& person) {
  return those_given({person.name, person.birth_date ? to_string(*person.birth_date) : "",
                      person.sex ? std::string(to_string(*person.sex)) : "", person.id},
                     ", ");
}

std::vector<DoubtfulPerson> list_doubts(Session& session) {
  std::vector<DoubtfulPerson> people;
  session.act(Action::import_archive, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "listed the visits in doubt";
    std::map<std::string, std::size_t> places;
    for (const StoredVisit& one : visits_in_doubt(database)) {
      const auto [place, is_first] = places.try_emplace(doubt_id_of(one), people.size());
      if (is_first)
        people.push_back(
            {place->first, Identity::of(one.visit.facts), candidate_of(database, one), {}});
      people[place->second].days.push_back(one.visit.day);
    }
  });
  return people;
}

void decide_doubt(Session& session, const std::string& id, Whose decision,
                  const std::string& record_id) {
  session.act(Action::import_archive, "", [&](Database& database, AuditEntry& entry) {
    std::vector<StoredVisit> visits = visits_in_doubt(database);
    std::erase_if(visits,
                  [&](const StoredVisit& one) { return doubt_id_of(one) != case_folded(id); });
    if (visits.empty()) throw InputError(phrase("no visits wait under {}", excerpt(id)));
    const Facts& said = visits[0].visit.facts;
    const auto candidate = candidate_of(database, visits[0]);
    std::string key;
    if (decision == Whose::new_patient)
      key =
          insert_patient(database, {record_id.empty() ? said.written(fact::kPatientId) : record_id,
                                    said.written(fact::kName), said.written(fact::kBirthDate),
                                    said.written(fact::kSex), said.written(fact::kGroup)});
    if (decision == Whose::same_person)
      key =
          patient_key(database, record_id.empty() && candidate ? candidate->record_id : record_id);
    for (StoredVisit& one : visits) {
      if (!key.empty()) {
        PastVisit trial = one.visit;
        require_credible(trial, read_patient(database, key));
      }
      one.state = key.empty() ? StoredVisit::State::dropped : StoredVisit::State::kept;
      one.patient = key;
      one.brought_patient = decision == Whose::new_patient;
      settle_visit(database, one);
    }
    entry.subject = key.empty() ? "" : "patient " + read_patient(database, key).record_id;
    entry.detail = fmt::format("{} {} visits of {}", key.empty() ? "dropped" : "was given",
                               visits.size(), person_text(Identity::of(said)));
  });
}

}  // namespace pftlab
