#include "models/study/cautions.hpp"

#include "models/study/drugs.hpp"
#include "models/study/facts.hpp"
#include "models/study/questions.hpp"

namespace pftlab {
Phrase caution_of_drugs(const Facts& visit) {
  std::vector<Phrase> acting;
  for (const Drug& drug : drugs_in(visit)) {
    if (drug.still_acts(&DrugClass::before_bronchodilator_h)) acting.push_back(drug.words());
  }
  if (acting.empty()) return {};
  return phrase(
      "A drug was not withheld: {}. So the baseline is on treatment, and an obstruction or a "
      "response may be missed.",
      in_turn(acting, "; "));
}

Phrase caution_of_smoke(const Facts& visit) {
  const auto hours = visit.number(fact::kSinceCigarette);
  const bool was_ticked =
      std::ranges::count(Answers::in(visit.written(fact::kPreparation)).applying, "smoked") > 0;
  if (hours ? *hours >= 1 : !was_ticked) return {};
  return phrase("The last cigarette was {}, which may have narrowed the airways.",
                hours ? time_before(*hours) : Phrase("under an hour before"));
}

Phrase caution_of_contraindications(const Facts& visit) {
  const Answers answers = Answers::to_contraindications(visit);
  if (answers.applying.empty()) return {};
  return phrase("Tested despite a contraindication: {}. The effort may have been held back.",
                answers.words());
}

}  // namespace pftlab
