#include "modules/challenge/rules.hpp"

#include <algorithm>

#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/challenge/facts.hpp"

namespace pftlab::challenge {
namespace {

/// As many numbers as `usual` has, in the same order of size.
std::vector<double> listed_setting(const Facts& settings, std::string_view key,
                                   std::vector<double> usual, Range plausible) {
  const auto text = settings.text(key);
  if (!text) return usual;
  std::vector<double> numbers;
  for (const std::string& word : split(*text, " ;"))
    numbers.push_back(parse_number(word).value_or(-1));
  const bool falls = usual.front() > usual.back();
  const auto is_out_of_order = [&](double a, double b) { return falls ? a <= b : a >= b; };
  if (numbers.size() != usual.size() ||
      std::ranges::adjacent_find(numbers, is_out_of_order) != numbers.end() ||
      !std::ranges::all_of(numbers, [&](double one) { return plausible.holds(one); }))
    throw settings.error(
        key, phrase("must be {} {} numbers from {:g} to {:g}, with blanks between", usual.size(),
                    falls ? "falling" : "rising", plausible.from, plausible.to));
  return numbers;
}

Rules methacholine_rules(const Facts& settings) {
  const std::vector<double> limits =
      listed_setting(settings, "challenge_pd20_limits_ug", {400, 100, 25, 6}, {0.1, 5000});
  return {.agent = Agent::methacholine,
          .name = "methacholine",
          .title = "Methacholine challenge",
          .standard = "ERS 2017",
          .floor_pct = 60,
          .adult_floor_L = 1.5,
          .positive_pct = 20,
          .index = "PD20_ug",
          .dose_label = "PD20",
          .unit = "µg",
          .full_dose = limits.front(),
          .limits = limits,
          .giving_s = settings.number(fact::kNebulise).value_or(60),
          .blows_s = listed_setting(settings, "challenge_blow_times_s", {30, 90}, {15, 180}),
          .interval_s = 60 * settings.number(fact::kInterval).value_or(5)};
}

/// ATS 1999, with its two minutes of quiet breathing. The limits are unconfirmed.
Rules concentration_rules(const Facts& settings) {
  Rules rules = methacholine_rules(settings);
  rules.standard = "ATS 1999";
  rules.index = "PC20_mg_mL";
  rules.dose_label = "PC20";
  rules.unit = "mg/mL";
  rules.by_concentration = true;
  rules.limits = {16, 4, 1};
  rules.full_dose = rules.limits.front();
  rules.giving_s = settings.number(fact::kNebulise).value_or(120);
  return rules;
}

Rules mannitol_rules(const Facts& settings) {
  return {.agent = Agent::mannitol,
          .name = "mannitol",
          .title = "Mannitol challenge",
          .standard = "ERS 2018",
          .floor_pct = 70,
          .adult_floor_L = 1.5,
          .positive_pct = 15,
          .step_pct = settings.number(fact::kStepFall).value_or(10),
          .index = "PD15_mg",
          .dose_label = "PD15",
          .unit = "mg",
          .ug_per_unit = 1000,
          .full_dose = 635,
          .limits = listed_setting(settings, "challenge_pd15_limits_mg", {155, 35}, {1, 635}),
          .blows_s = {60, 60}};
}

Rules exercise_rules(const Facts& settings) {
  return {.agent = Agent::exercise,
          .name = "exercise",
          .title = "Exercise challenge",
          .standard = "ERS 2018",
          .floor_pct = settings.number(fact::kExerciseFloor).value_or(75),
          .positive_pct = 10,
          .limits = {50, 25}};
}

}  // namespace

Phrase Rules::label_of(const Stage& stage) const {
  if (stage.phase == Phase::pre) return stage.name.empty() ? "Baseline" : stage.heading();
  if (stage.phase == Phase::post)
    return stage.name.empty() ? "Bronchodilator" : phrase("Bronchodilator, {}", stage.name);
  if (!has_doses())
    return stage.dose_ug == 0.0 && !minutes_after_exercise(stage) ? "Before exercise"
           : stage.name.empty()                                   ? "After exercise"
                                                                  : phrase("{} after", stage.name);
  const Phrase dose =
      stage.dose_ug != 0.0
          ? phrase(agent == Agent::mannitol ? "{:g} {} in all" : "{:g} {}", dose_of(stage), unit)
      : agent == Agent::mannitol ? "Empty capsule"
                                 : "Diluent";
  return in_turn({dose, Phrase::verbatim(stage.name)}, ", ");
}

std::optional<double> Rules::concentration_mg_mL(const Stage& stage) const {
  if (stage.concentration_mg_mL || !delivered_mL_min || !giving_s || !(stage.dose_ug > 0))
    return stage.concentration_mg_mL;
  return *stage.dose_ug / 1000 / (*delivered_mL_min * *giving_s / 60);
}

Rules rules_for(Agent agent, const Facts& settings, std::span<const Stage> stages) {
  const bool by_concentration = std::ranges::any_of(
      stages, [](const Stage& stage) { return stage.concentration_mg_mL && !stage.dose_ug; });
  Rules rules = agent == Agent::methacholine ? (by_concentration ? concentration_rules(settings)
                                                                 : methacholine_rules(settings))
                : agent == Agent::mannitol   ? mannitol_rules(settings)
                                             : exercise_rules(settings);
  rules.delivered_mL_min = settings.number(fact::kDelivered);
  rules.diluent_pct = settings.number(fact::kDiluentFall).value_or(10);
  rules.takes_smallest = settings.choice(fact::kWhichFev1) == 1U;
  rules.recovered_pct = settings.number(fact::kRecovered).value_or(90);
  rules.longest_gap_s = 60 * settings.number(fact::kLongestGap).value_or(30);
  return rules;
}

std::optional<double> minutes_after_exercise(const Stage& stage) {
  const std::string_view name = stage.name;
  const std::size_t unit = name.find("min");
  return unit == std::string_view::npos ? std::nullopt
                                        : parse_number(trimmed(name.substr(0, unit)));
}

}  // namespace pftlab::challenge
