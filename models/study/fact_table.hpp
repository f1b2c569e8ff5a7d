#pragma once

#include <span>
#include <string>

#include "models/study/fact.hpp"

namespace pftlab {

/// The manual's table of these keys.
std::string facts_as_markdown(std::span<const FactInfo* const> facts);

}  // namespace pftlab
