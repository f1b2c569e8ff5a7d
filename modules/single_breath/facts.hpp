#pragma once

#include "models/study/facts.hpp"

namespace pftlab::single_breath::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kInspired{
    "helium_inspired_pct", "Helium in the test gas", "%", {0.1, 50}};
inline constexpr NumberFact kZero{
    "helium_zero_pct", "Helium meter's zero", "%", {-2, 2}, Scope::instrument};

inline FactList all() { return {&kInspired, &kZero, &kDeadSpace}; }

}  // namespace pftlab::single_breath::fact
