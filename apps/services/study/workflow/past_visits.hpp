#pragma once

#include "db/store/studies/stored_study.hpp"
#include "db/store/visits/visit_store.hpp"
#include "models/interpretation/trend.hpp"

namespace pftlab {

/// The patient as they were on the day of an imported visit.
Subject subject_of(const PastVisit& visit, const Patient& patient);

/// Adds the imported visits before `today` to the `visits` of the patient's own studies.
void add_imported_visits(Session& session, const StoredStudy& stored, Date today,
                         std::vector<Visit>& visits);

}  // namespace pftlab
