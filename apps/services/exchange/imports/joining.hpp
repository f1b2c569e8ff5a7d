#pragma once

#include "db/store/visits/visit_store.hpp"

namespace pftlab {

/// Gives a device's results to the patient's study of that day, as typed values. False, and nothing
/// is changed, if there is no such study or it has no place for one of them.
bool join_open_study(Session& session, const Patient& patient, const PastVisit& visit,
                     const std::string& order_id);

}  // namespace pftlab
