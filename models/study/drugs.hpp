#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>
#include "models/study/fact.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

/// A kind of drug that opens the airways or damps their response.
struct DrugClass {
  std::string_view id;
  std::string_view words;
  // How long it is withheld. 0 where it need not be.
  double before_bronchodilator_h = 0;
  double before_doses_h = 0;
};

std::span<const DrugClass> drug_classes();

/// One that a patient takes.
struct Drug {
  const DrugClass* kind = nullptr;
  std::optional<double> hours_ago;  ///< Nothing while today's answer is still to be given.

  /// Whether it was taken within the time that `withheld_h` names.
  bool still_acts(double DrugClass::*withheld_h) const {
    return hours_ago && *hours_ago < kind->*withheld_h;
  }
  Phrase words() const;
};

/// From the fact `drugs`, such as `saba:1.5 ics`. Throws InputError for one that is not known.
std::vector<Drug> drugs_in(const Facts& facts);
std::string drugs_text(std::span<const Drug> drugs);

/// Such as "20 min before".
Phrase time_before(double hours);

}  // namespace pftlab
