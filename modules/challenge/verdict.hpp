#pragma once

#include "modules/challenge/course.hpp"

namespace pftlab::challenge {

/// What the falls mean.
struct Verdict {
  std::optional<bool> positive;
  std::string category;
  Values values;
  Phrase outcome;
};

/// A provoking dose is interpolated between two measured ones, and never extrapolated.
Verdict verdict_on(const Course& course, const DosingData& data);

}  // namespace pftlab::challenge
