#pragma once

#include <memory>

#include "modules/challenge/rules.hpp"

namespace pftlab::challenge {

std::shared_ptr<const Dosing> challenge_with(Agent agent);

}  // namespace pftlab::challenge
