#pragma once

#include <vector>
#include "models/signal/values.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

// What shows a narrow central airway in the values of a blow. Each is empty if nothing does.

std::vector<Phrase> signs_of_flat_expiration(const Values& values, bool has_low_peak);
std::vector<Phrase> signs_of_flat_inspiration(const Values& values);

}  // namespace pftlab
