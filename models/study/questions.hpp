#pragma once

#include <span>
#include <string>
#include <vector>

#include "models/study/facts.hpp"

namespace pftlab {

/// Something that is asked before the first trial. A study stores its id.
struct Precondition {
  std::string_view id;
  std::string_view words;
};

/// The relative contraindications of ATS/ERS 2019, table 2.
std::span<const Precondition> contraindications();
/// The ways in which a patient may be ill prepared (ECSC 1993, 3.4.1, 3.4.7 and 4.2).
std::span<const Precondition> shortfalls();

/// Which of those apply.
struct Answers {
  bool were_given = false;
  std::vector<std::string> applying;     ///< Ids, or a user's own words.
  std::optional<std::string> agreed_by;  ///< Empty while that is still to be said.

  static Answers to_contraindications(const Facts& facts) {
    return in(facts.written(fact::kContraindications));
  }
  static Answers in(std::string_view text);

  bool are_complete() const { return were_given && agreed_by != ""; }
  /// As the fact holds them.
  std::string text() const;
  Phrase words() const;
};

}  // namespace pftlab
