#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

// Lines that the report and the reading screen share. Each is empty where nothing is known.

/// What was noted of the visit, such as "Medication: salbutamol".
struct Remarks {
  std::vector<Phrase> comments;  ///< The technician's own words, without a label.
  std::vector<Phrase> history;
  std::vector<Phrase> drugs;
  std::vector<Phrase> testing;
};

Remarks remarks_on(const Study& study);
/// The main values of the last few visits, the latest first.
std::vector<Phrase> earlier_values(std::vector<Visit> visits, std::size_t most = 3);

}  // namespace pftlab
