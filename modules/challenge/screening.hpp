#pragma once

#include "modules/challenge/rules.hpp"

namespace pftlab::challenge {

std::vector<Contraindication> contraindications_of(Agent agent, const DosingData& data);

/// Which drugs to withhold, and for how long.
Phrase drugs_to_withhold(Agent agent);

/// Why the answers to the questions, or what the study holds, allow no challenge. Empty if they do.
Phrase objection_to_answers(Agent agent, const DosingData& data);

bool may_be_masked_by_a_drug(Agent agent, const DosingData& data);

}  // namespace pftlab::challenge
