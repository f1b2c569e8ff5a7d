#include "apps/services/exchange/orders/patient_news.hpp"

#include <fmt/format.h>

#include "apps/services/exchange/orders/message_order.hpp"
#include "db/store/patients.hpp"
#include "db/store/studies/studies.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

bool are_at_odds(const std::string& one, const std::string& other) {
  return !one.empty() && !other.empty() && one != other;
}

InputError someone_else(const IncomingOrder& order) {
  return InputError(
      phrase("the patient {} has another date of birth or name here; find out which is right",
             excerpt(order.record_id)));
}

/// With no facility set, a number is known to be this hospital's only from the patient's orders.
std::optional<bool> is_of_this_hospital(Session& session, const IncomingOrder& news) {
  if (news.authority.empty()) return true;
  std::optional<bool> is_known;
  for (const StudyLine& line : list_studies(session, "", news.record_id)) {
    const Facts facts{line.facts};
    if (const auto authority = facts.text(fact::kFromOrder, "authority"))
      is_known = is_known == true || same_name(*authority, news.authority);
  }
  return is_known;
}

bool correct(Session& session, const Patient& known, const IncomingOrder& news) {
  const Patient changes{.name = same_name(known.name, news.name) ? "" : news.name,
                        .birth_date = known.birth_date == news.birth_date ? "" : news.birth_date};
  if (changes == Patient()) return false;
  edit_patient(session, known.record_id, changes,
               changes.birth_date.empty() && share_a_name(known.name, news.name));
  return true;
}

}  // namespace

Phrase admit_patient(Session& session, Database& database, const IncomingOrder& order) {
  if (const auto key = find_patient_key(database, order.record_id)) {
    const Patient known = read_patient(database, *key);
    if (likeness_to(known, order) == Likeness::Verdict::different) throw someone_else(order);
  } else {
    add_patient(session, {order.record_id, order.name, order.birth_date, order.sex});
    MessageOrder(database, order, order.record_id, session.now().time).note();
  }
  return phrase("The patient {} is known.", order.record_id);
}

Phrase update_patient(Session& session, Database& database, const IncomingOrder& news) {
  const auto key = find_patient_key(database, news.record_id);
  if (!key) return "The patient has no record in this lab, so nothing changes.";
  const Patient known = read_patient(database, *key);
  if (!same_id(known.record_id, news.record_id))
    return phrase("The record {} was merged into {}, so nothing changes.", news.record_id,
                  known.record_id);
  const MessageOrder turn(database, news, known.record_id, session.now().time);
  if (turn.is_late())
    return phrase("A later message about the patient {} came first, so nothing changes.",
                  known.record_id);
  const std::optional<bool> is_ours = is_of_this_hospital(session, news);
  if (is_ours == false)
    throw InputError(
        phrase("the number {} is one of {}, and the patient here has theirs from another; see the "
               "setting facility",
               excerpt(news.record_id), excerpt(news.authority)));
  if (!may_correct(known.identity(), news.identity(), is_ours.has_value()))
    throw someone_else(news);
  turn.note();
  return phrase(
      correct(session, known, news) ? "The patient {} is updated." : "The patient {} is unchanged.",
      known.record_id);
}

Phrase merge_as_told(Session& session, Database& database, const IncomingOrder& news) {
  const auto from = find_patient_key(database, news.duplicate_id);
  const MessageOrder turn(database, news, news.duplicate_id, session.now().time);
  if (from && turn.is_late())
    return phrase("A later message about the patient {} came first, so nothing changes.",
                  news.duplicate_id);
  if (from) turn.note();
  const bool is_one_record = from && from == find_patient_key(database, news.record_id);
  // The number is changed back to one that it had.
  if (is_one_record && !same_id(news.duplicate_id, news.record_id) &&
      same_id(read_patient(database, *from).record_id, news.duplicate_id))
    revive_number(session, news.record_id);
  if (!from || is_one_record) return update_patient(session, database, news);
  const Patient duplicate = read_patient(database, *from);
  if (!find_patient_key(database, news.record_id)) {
    add_patient(session, {news.record_id, news.name.empty() ? duplicate.name : news.name,
                          news.birth_date.empty() ? duplicate.birth_date : news.birth_date,
                          duplicate.sex, duplicate.group});
  }
  update_patient(session, database, news);
  const Patient kept = read_patient(database, patient_key(database, news.record_id));
  if (are_at_odds(duplicate.birth_date, kept.birth_date) &&
      !may_correct(duplicate.identity(), kept.identity(), true))
    throw InputError(
        phrase("the records {} and {} differ in both name and date of birth; if they are one "
               "person, correct one of them here first",
               excerpt(duplicate.record_id), excerpt(kept.record_id)));
  // The hospital rules on who is who and when they were born. A person settles the sex at birth.
  if (are_at_odds(duplicate.birth_date, kept.birth_date) && !news.birth_date.empty())
    edit_patient(session, duplicate.record_id, {.birth_date = kept.birth_date});
  const Patient lacking{.birth_date = kept.birth_date.empty() ? duplicate.birth_date : "",
                        .sex = kept.sex.empty() ? duplicate.sex : ""};
  if (lacking != Patient()) edit_patient(session, kept.record_id, lacking);
  merge_patients(session, duplicate.record_id, kept.record_id, "as the hospital's system said");
  return phrase("The record {} is merged into {}.", news.duplicate_id, kept.record_id);
}

Likeness::Verdict likeness_to(const Patient& known, const IncomingOrder& order) {
  Identity person = known.identity();
  person.id = order.record_id;  // It may be one that was merged.
  return likeness(person, order.identity()).verdict;
}

}  // namespace pftlab
