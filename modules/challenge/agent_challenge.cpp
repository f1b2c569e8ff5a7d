#include "modules/challenge/agent_challenge.hpp"

#include "modules/challenge/facts.hpp"
#include "modules/challenge/guide.hpp"
#include "modules/challenge/screening.hpp"
#include "modules/challenge/summary.hpp"
#include "modules/challenge/virtual_airways.hpp"

namespace pftlab::challenge {
namespace {

constexpr double kLargestRise = 4.05;  // Fourfold, with room for rounded doses.

Phrase problem_with_times(std::span<const Stage> plan) {
  double last_min = 0;
  for (const Stage& stage : plan) {
    const auto minutes = minutes_after_exercise(stage);
    if (!minutes || *minutes <= last_min || stage.dose_ug)
      return "each stage after exercise needs no dose, and a later time as its name, such as \"5 "
             "min\"";
    last_min = *minutes;
  }
  return {};
}

Phrase problem_with_doses(std::span<const Stage> plan, const Rules& rules) {
  if (plan.size() < 2 || plan.front().dose_ug != 0.0)
    return "a challenge begins with dose_ug = 0, and has at least one dose after that";
  for (std::size_t k = 1; k < plan.size(); ++k) {
    const double dose = rules.dose_of(plan[k]);
    if (!rules.states_dose(plan[k]) || (rules.by_concentration && plan[k].dose_ug))
      return "give each dose its dose_ug, or with methacholine give them all only a "
             "concentration_mg_mL";
    if (dose <= rules.dose_of(plan[k - 1]))
      return phrase("each {} must exceed the one before",
                    rules.by_concentration ? fact::kConcentration.key : fact::kDose.key);
    if (k > 1 && dose > kLargestRise * rules.dose_of(plan[k - 1]))
      return phrase("{:g} {} is over four times the dose before", dose, rules.unit);
  }
  // The first dose must be safe for the most sensitive patient, who is under the lowest limit.
  const double most_first = rules.agent == Agent::mannitol ? 5 : rules.limits.back();
  if (rules.dose_of(plan[1]) > most_first)
    return phrase("the first dose may be at most {:g} {}", most_first, rules.unit);
  if (rules.agent == Agent::mannitol && rules.dose_of(plan.back()) > rules.full_dose)
    return "mannitol ends at 635 mg in all";
  return {};
}

class AgentChallenge : public Dosing {
 public:
  explicit AgentChallenge(Agent agent) : usual_(rules_for(agent)) {}

  std::string agent() const override { return usual_.name; }
  DosingNames naming() const override {
    return {"challenge", "challenge", "Lead the bronchial challenge of a study, step by step"};
  }

  FactList settings() const override { return fact::all(); }

  std::vector<Contraindication> contraindications(const DosingData& data) const override {
    return contraindications_of(usual_.agent, data);
  }

  Phrase preparation() const override { return drugs_to_withhold(usual_.agent); }

  Phrase problem_with(std::span<const Stage> plan) const override {
    return usual_.has_doses() ? problem_with_doses(plan, rules_for(usual_.agent, {}, plan))
                              : problem_with_times(plan);
  }

  DosingResult analyse(const DosingData& data) const override {
    return summary_of(course_of(data, {}), data);
  }

  DosingGuide guide(const DosingData& data, const DosingProgress& progress) const override {
    return guide_through(course_of(data, progress.plan), data, progress);
  }

  virtual_lab::Physiology provoked(const virtual_lab::Physiology& body,
                                   const Stage& stage) const override {
    return narrowed(body, usual_.agent, stage);
  }

  Values truth(const virtual_lab::Physiology& body) const override {
    return true_response(body, usual_);
  }

 private:
  Course course_of(const DosingData& data, std::vector<Stage> stages) const {
    for (const StageBlows& blows : data.stages) stages.push_back(blows.result->stage);
    return {rules_for(usual_.agent, data.keys, stages), data};
  }

  Rules usual_;
};

}  // namespace

std::shared_ptr<const Dosing> challenge_with(Agent agent) {
  return std::make_shared<AgentChallenge>(agent);
}

}  // namespace pftlab::challenge
