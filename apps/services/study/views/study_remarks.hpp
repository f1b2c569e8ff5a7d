#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

// Lines that the report and the reading screen share. Each is empty where nothing is known.

/// What was noted of the visit, such as "Medication: salbutamol".
std::vector<Phrase> remarks_on(const Study& study);
/// The main values of the last few visits, the latest first.
std::vector<Phrase> earlier_values(std::vector<Visit> visits);

}  // namespace pftlab
