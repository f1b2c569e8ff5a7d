#pragma once

#include "db/store/visits/visit_store.hpp"

namespace pftlab {

/// The visits that wait for one decision, because they say the same of whose they are.
struct DoubtfulPerson {
  std::string id;
  Identity claimed;
  std::optional<Patient> candidate;
  std::vector<Date> days;
};
std::vector<DoubtfulPerson> list_doubts(Session& session);

enum class Whose { same_person, new_patient, drop };
/// `record_id` names another patient than the candidate, or the number of the new one.
void decide_doubt(Session& session, const std::string& id, Whose decision,
                  const std::string& record_id = "");

/// Such as "Surname, Given, 1961-03-25, A100".
std::string person_text(const Identity& person);

}  // namespace pftlab
