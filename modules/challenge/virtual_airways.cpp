#include "modules/challenge/virtual_airways.hpp"

#include <cmath>

#include "daq/virtual/breather.hpp"
#include "daq/virtual/virtual_lab.hpp"

namespace pftlab::challenge {
namespace {

using virtual_lab::Physiology;

constexpr double kExercisePeak_min = 10;

/// As the micrograms of methacholine that would do the same.
double stimulus_ug(Agent agent, const Stage& stage) {
  constexpr double kUgPerConcentration = 25;  // As 16 mg/mL is to 400 µg.
  if (agent == Agent::methacholine)
    return stage.dose_ug.value_or(kUgPerConcentration * stage.concentration_mg_mL.value_or(0));
  if (agent == Agent::mannitol) return stage.dose_ug.value_or(0) / 3000;
  const double age = minutes_after_exercise(stage).value_or(kExercisePeak_min) / kExercisePeak_min;
  return 45 * age * std::exp(1 - age);
}

double true_fall_pct(const Physiology& body, Agent agent, const Stage& stage) {
  const auto fev1_L = [](const Physiology& one) {
    return virtual_lab::VirtualLab::truth(one).at("FEV1");
  };
  return 100 * (1 - fev1_L(narrowed(body, agent, stage)) / fev1_L(body));
}

}  // namespace

Physiology narrowed(const Physiology& body, Agent agent, const Stage& stage) {
  const double half_effect_ug = 20000 * std::exp(-10 * body.reversibility);
  const double dose_ug = stimulus_ug(agent, stage);
  const double effect = dose_ug / (dose_ug + half_effect_ug);
  Physiology after = body;
  for (virtual_lab::Compartment& part : after.compartments) part.emptying_s *= 1 + 2 * effect;
  after.raw_kPa_s_L *= 1 + 2 * effect;
  // Narrow airways close earlier, and the patient breathes higher up.
  after.rv_L += 0.2 * effect * body.vc_L();
  after.frc_L += 0.2 * effect * (body.tlc_L - body.frc_L);
  return after;
}

Values true_response(const Physiology& body, const Rules& rules) {
  if (!rules.has_doses()) return {{"greatest_fall_pct", true_fall_pct(body, rules.agent, {})}};
  const auto is_positive = [&](double dose) {
    return true_fall_pct(body, rules.agent, {.dose_ug = dose * rules.ug_per_unit}) >=
           rules.positive_pct;
  };
  if (!is_positive(rules.full_dose)) return {};
  Range doses{0, rules.full_dose};
  for (int halving = 0; halving < 20; ++halving) {
    const double middle = (doses.from + doses.to) / 2;
    (is_positive(middle) ? doses.to : doses.from) = middle;
  }
  return {{rules.index, doses.to}};
}

}  // namespace pftlab::challenge
