#pragma once

#include "db/store/access/session.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A message that came to the listener, and what became of it.
struct Arrival {
  std::string id;  ///< The same when it is sent again.
  Stamp stamp;
  std::string sender;
  std::string kind;  ///< Such as ORM^O01.
  std::string control_id;
  bool taken = false;
  Phrase outcome;
};

/// What was said when this message was taken. Nothing if it is new, or was refused.
std::optional<Phrase> outcome_when_taken(Database& database, const std::string& id);
/// In place of an earlier refusal of the same message.
void note_arrival(Database& database, const Arrival& arrival);

/// The latest 100 that were refused and the latest 100 that were taken, the latest first.
std::vector<Arrival> list_arrivals(Session& session);

// When the hospital sent its latest word on a patient or an order, so that a late message undoes
// nothing.
std::optional<Moment> latest_message(Database& database, const std::string& subject);
void note_message(Database& database, const std::string& subject, Moment sent);

/// How many were refused since then.
int refusals_since(Database& database, Moment time);

/// The number of the service's latest entry in the audit trail, if that is after `seen`; or else
/// `seen`.
qlonglong latest_of_the_service(Database& database, qlonglong seen);

}  // namespace pftlab
