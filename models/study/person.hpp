#pragma once

#include <functional>
#include <ranges>
#include <span>

#include "models/study/facts.hpp"
#include "models/study/subject.hpp"

namespace pftlab {

/// Who was tested, as the recordings' keys tell it.
struct Person {
  std::string name;
  std::string id;
  std::optional<Date> birth_date;
  std::optional<Date> test_date;

  Subject subject;
  std::optional<double> arm_span_cm;
};

/// The facts of one recording, or of each of several.
struct FactsOfTrials : std::vector<std::reference_wrapper<const Facts>> {
  FactsOfTrials(const Facts& one) : vector{one} {}
  template <std::ranges::range Several>
  FactsOfTrials(const Several& several) : vector(several.begin(), several.end()) {}
};

/// Throws InputError if two recordings cannot be of the same person on the same day.
Person person_of(const FactsOfTrials& trials);

}  // namespace pftlab
