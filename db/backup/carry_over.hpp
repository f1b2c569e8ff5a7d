#pragma once

#include <vector>
#include "db/store/database.hpp"

namespace pftlab {

/// Gives a restored store what must not be undone, from a later state of the same store: accounts
/// that were disabled, the recovery code, and reports that were signed or withdrawn since, with
/// what was sent of them. Returns a sentence for each.
std::vector<Phrase> carry_over(Database& later, Database& restored);

}  // namespace pftlab
