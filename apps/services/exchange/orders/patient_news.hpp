#pragma once

#include "apps/services/exchange/orders/incoming_order.hpp"
#include "db/store/access/session.hpp"
#include "db/store/patients.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

// What the hospital says of its patients. Its sex is the administrative one, so that only ever
// starts a new record. Each returns a sentence on what it did.

/// Adds one who is new. Throws InputError if the record number is someone else's here.
Phrase admit_patient(Session& session, Database& database, const IncomingOrder& order);
/// The lab keeps no list of those who were never sent to it.
Phrase update_patient(Session& session, Database& database, const IncomingOrder& news);
Phrase merge_as_told(Session& session, Database& database, const IncomingOrder& news);

Likeness::Verdict likeness_to(const Patient& known, const IncomingOrder& order);

}  // namespace pftlab
