#pragma once

#include "apps/services/exchange/imports/found_visit.hpp"
#include "db/store/patients.hpp"

namespace pftlab {

/// The visit as it is stored, with its id. Throws InputError for one that lacks its day or its
/// values.
PastVisit settled_visit(FoundVisit found, const ReadingOfFiles& reading, Date today);

/// Holds it against the checks of any result, as this patient's. Throws InputError.
void require_credible(PastVisit& visit, const Patient& patient);

}  // namespace pftlab
