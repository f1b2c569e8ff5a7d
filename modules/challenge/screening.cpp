#include "modules/challenge/screening.hpp"

#include "models/interpretation/airway_signs.hpp"
#include "models/study/drugs.hpp"
#include "models/words/text.hpp"
#include "modules/challenge/facts.hpp"

namespace pftlab::challenge {
namespace {

constexpr double kYoungestForMannitol_y = 6;
constexpr double kAfterSmoking_h = 1;

/// ERS 2018 differs from ERS 2017 in these two.
double withheld_h(Agent agent, const DrugClass& kind) {
  if (agent != Agent::methacholine && kind.id == "saba") return 8;
  return agent != Agent::methacholine && kind.id == "lama" ? 72 : kind.before_doses_h;
}

Contraindication of_drugs(Agent agent, const Facts& visit) {
  std::vector<Phrase> acting;
  for (const Drug& drug : drugs_in(visit)) {
    if (drug.hours_ago && *drug.hours_ago < withheld_h(agent, *drug.kind))
      acting.push_back(drug.words());
  }
  return {"drugs",
          acting.empty() ? Phrase("One of the drugs above was not withheld")
                         : phrase("Not withheld: {}", in_turn(acting, "; ")),
          true, !acting.empty()};
}

bool has_narrow_central_airway(const DosingData& data) {
  return std::ranges::any_of(data.stages, [&](const StageBlows& blows) {
    const Values& values = blows.result->values;
    return blows.result->stage.phase == Phase::pre &&
           !(signs_of_flat_expiration(values, data.has_low_peak_flow).empty() &&
             signs_of_flat_inspiration(values).empty());
  });
}

bool was_ticked(const DosingData& data, const std::string& id) {
  return std::ranges::count(split(data.keys.written(fact::kScreening), ", "), id) > 0;
}

}  // namespace

std::vector<Contraindication> contraindications_of(Agent agent, const DosingData& data) {
  const bool is_mannitol = agent == Agent::mannitol;
  const double months = data.keys.number(fact::kInfarction).value_or(is_mannitol ? 6 : 3);
  std::vector<Contraindication> all{
      {"hypertension", "Uncontrolled hypertension"},
      {"aneurysm", is_mannitol ? "An aortic or cerebral aneurysm" : "An aortic aneurysm"},
      {"infarction", phrase(months == 1 ? "A heart attack or a stroke in the last month"
                                        : "A heart attack or a stroke in the last {:g} months",
                            months)},
      {"eye-surgery", "Recent eye surgery", data.keys.choice(fact::kEyeSurgery) == 1U},
      {"no-rescue", "A bronchodilator or trained staff are not at hand"},
      {"pregnancy", "Pregnant or nursing", true, data.subject.is_pregnant},
      of_drugs(agent, data.visit)};
  if (is_mannitol) all.push_back({"allergy", "An allergy to mannitol or to gelatin"});

  // These are not asked, since the study tells.
  if (is_mannitol && data.subject.age_y.value_or(kAdultAge_y) < kYoungestForMannitol_y)
    all.push_back({"age", "Under 6 years old", false, true});
  if (data.visit.number(fact::kSinceCigarette).value_or(kAfterSmoking_h) < kAfterSmoking_h)
    all.push_back({"smoked", "A cigarette in the last hour", true, true});
  if (has_narrow_central_airway(data))
    all.push_back({"central-airway", "The baseline suggests a narrow central airway", true, true});
  return all;
}

Phrase drugs_to_withhold(Agent agent) {
  if (agent == Agent::methacholine)
    return "Withhold beta agonists for 6 h (short-acting), 36 h (long) or 48 h (ultra-long), "
           "ipratropium for 12 h, long-acting antimuscarinics for a week, and theophylline for 24 "
           "h.";
  return "Withhold beta agonists for 8 h (short-acting), 36 h (long) or 48 h (ultra-long), "
         "antimuscarinics for 12 h (short) or 72 h (long), antihistamines for 72 h, leukotriene "
         "antagonists for 4 days, and xanthines for 24 h.";
}

Phrase objection_to_answers(Agent agent, const DosingData& data) {
  std::vector<Phrase> forbidding;
  std::vector<Phrase> undecided;
  for (const Contraindication& one : contraindications_of(agent, data)) {
    if (!one.is_known_to_apply && !was_ticked(data, one.id)) continue;
    // A physician has agreed only to what was put to them.
    if (!one.physician_may_agree)
      forbidding.push_back(one.text);
    else if (!was_ticked(data, one.id) || !data.keys.text(fact::kAgreedBy))
      undecided.push_back(one.text);
  }
  if (!forbidding.empty()) return phrase("it is contraindicated ({})", in_turn(forbidding, "; "));
  return undecided.empty() ? Phrase()
                           : phrase("no physician has agreed to it ({})", in_turn(undecided, "; "));
}

bool may_be_masked_by_a_drug(Agent agent, const DosingData& data) {
  return was_ticked(data, "drugs") || of_drugs(agent, data.visit).is_known_to_apply;
}

}  // namespace pftlab::challenge
