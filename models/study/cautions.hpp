#pragma once

#include <vector>
#include "models/study/fact.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

// What the answers at the step Prepare mean for the rest of a study. Each is a sentence, or empty.

/// A drug that still acts makes the baseline one on treatment.
Phrase caution_of_drugs(const Facts& visit);
/// Smoke narrows the airways for an hour (ATS/ERS 2019, table 5).
Phrase caution_of_smoke(const Facts& visit);
Phrase caution_of_contraindications(const Facts& visit);

}  // namespace pftlab
