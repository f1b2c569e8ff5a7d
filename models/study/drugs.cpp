#include "models/study/drugs.hpp"

#include <algorithm>
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

// Before a bronchodilator: ATS/ERS 2019, table 8. Before a challenge: ERS 2017, table 3.
constexpr auto kDrugClasses = std::to_array<DrugClass>({
    {"saba", "Short-acting beta agonist, such as salbutamol", 4, 6},
    {"sama", "Ipratropium", 12, 12},
    {"laba", "Long-acting beta agonist, such as formoterol", 24, 36},
    {"ultra-laba", "Once-daily beta agonist, such as vilanterol", 36, 48},
    {"lama", "Long-acting antimuscarinic, such as tiotropium", 36, 168},
    {"theophylline", "Theophylline", 24, 24},
    {"ics", "Inhaled steroid"},
});

}  // namespace

std::span<const DrugClass> drug_classes() { return kDrugClasses; }

Phrase time_before(double hours) {
  return hours < 1    ? phrase("{:.0f} min before", 60 * hours)
         : hours < 48 ? phrase("{:g} h before", hours)
                      : phrase("{:.0f} days before", hours / 24);
}

Phrase Drug::words() const {
  return phrase("{} ({})", Phrase(kind->words),
                hours_ago ? time_before(*hours_ago) : Phrase("time not stated"));
}

std::vector<Drug> drugs_in(const Facts& facts) {
  std::vector<Drug> drugs;
  for (const std::string& word : split(facts.written(fact::kDrugs), " ;")) {
    const std::size_t colon = word.find(':');
    const auto* kind = std::ranges::find_if(kDrugClasses, [&](const DrugClass& one) {
      return same_name(one.id, word.substr(0, colon));
    });
    const auto hours =
        colon == std::string::npos ? std::nullopt : parse_number(word.substr(colon + 1));
    if (kind != kDrugClasses.end() && (colon == std::string::npos || hours >= 0)) {
      drugs.push_back({kind, hours});
      continue;
    }
    std::vector<std::string> ids(kDrugClasses.size());
    std::ranges::transform(kDrugClasses, ids.begin(), &DrugClass::id);
    throw facts.error(fact::kDrugs, phrase("has {}; give DRUG:HOURS, where DRUG is one of {}",
                                           excerpt(word), joined(ids)));
  }
  return drugs;
}

std::string drugs_text(std::span<const Drug> drugs) {
  std::vector<std::string> words;
  for (const Drug& drug : drugs)
    words.push_back(drug.hours_ago ? fmt::format("{}:{:g}", drug.kind->id, *drug.hours_ago)
                                   : std::string(drug.kind->id));
  return joined(words, " ");
}

}  // namespace pftlab
