#pragma once

#include "apps/services/exchange/imports/found_visit.hpp"

namespace pftlab {

/// One number of a message, as its sender names it.
struct NamedNumber {
  std::string code;
  std::string text;
  std::string value;
  std::string unit;
};

/// Adds it to the visit, by its LOINC code, pftlab's own code or its name. What is passed over is
/// noted, unless it is a prediction or the like. A unit that does not fit is the visit's problem.
void add_observation(FoundVisit& visit, const NamedNumber& number, const Findings& findings);

}  // namespace pftlab
