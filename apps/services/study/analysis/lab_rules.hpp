#pragma once

#include "db/store/studies/stored_study.hpp"
#include "models/interpretation/interpretation.hpp"

namespace pftlab {

/// From the keys `reference`, `scheme` and `own_equations`, which holds the text of an equation
/// file.
Reading reading_from(const Facts& rules);

/// A study's own facts, over the rules that it was signed under, or else over the lab's.
Facts facts_with_rules(const StoredStudy& stored);

}  // namespace pftlab
