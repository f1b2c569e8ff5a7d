#pragma once

#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// The numbers and the program's own words that a physician has before them as they write.
std::string draft_basis(const Study& study, bool with_every_word = false);
/// A line for each thing that is no longer as `basis` has it. None for an empty basis.
std::vector<Phrase> changes_since(const std::string& basis, const Study& study);

}  // namespace pftlab
