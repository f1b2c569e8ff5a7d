#include "modules/challenge/side_findings.hpp"

#include "models/interpretation/airway_signs.hpp"
#include "models/study/stage_facts.hpp"
#include "modules/challenge/facts.hpp"

namespace pftlab::challenge {
namespace {

constexpr double kConductanceFall = 0.45;  // ATS 1999; unconfirmed.
constexpr double kHeldWithin_pct = 5;      // Our own.

SideFinding flat_inspiration(const Course& course) {
  const auto is_flat = [](const Measure& one) {
    return !signs_of_flat_inspiration(one.result->values).empty();
  };
  const auto found = std::ranges::find_if(course.steps, is_flat);
  if (found == course.steps.end() || (course.first && is_flat(*course.first))) return {};
  return {phrase("The inspiration became flat, at {:.1f} L/s ({}), as when the larynx closes: "
                 "consider inducible laryngeal obstruction.",
                 found->result->values.at("PIF"), course.rules.label_of(found->stage)),
          "the inspiration became flat in the challenge"};
}

SideFinding fall_of_conductance(const Course& course, const DosingData& data) {
  std::optional<double> before;
  double highest = 0;
  for (const auto& [stage, measured] : data.measured) {
    const auto conductance = measured.values.find("sGaw");
    const auto resistance = conductance && !measured.values.has("sRaw")
                                ? 1 / *conductance
                                : measured.values.find("sRaw");
    if (!resistance || stage.phase == Phase::post || !stage.posture.empty()) continue;
    if (stage.phase == Phase::pre || stage.dose_ug == 0.0)
      before = resistance;
    else
      highest = std::max(highest, *resistance);
  }
  if (!before || *before > (1 - kConductanceFall) * highest || course.first_positive() != nullptr)
    return {};
  return {phrase("Specific conductance fell by {:.0f} % (sRaw from {:.2f} to {:.2f} kPa·s), which "
                 "is a response that FEV1 did not show.",
                 100 * (1 - *before / highest), *before, highest),
          "airway conductance fell in the challenge"};
}

SideFinding passing_fall(const Course& course) {
  const Measure* positive = course.first_positive();
  if (positive == nullptr || !course.rules.has_doses()) return {};
  for (const Measure& later : std::span(positive + 1, &course.steps.back() + 1)) {
    if (const auto fall_pct = course.fall_pct(later);
        fall_pct && *fall_pct < std::min(course.rules.positive_pct, *course.fall_pct(*positive)) -
                                    kHeldWithin_pct)
      return {
          phrase("The result is in doubt: the fall of {:.0f} % did not hold, and was only {:.0f} % "
                 "after a larger dose.",
                 *course.fall_pct(*positive), *fall_pct)};
  }
  return {};
}

SideFinding rise_after_diluent(const Course& course) {
  if (!course.first_L() || course.deepest() == nullptr) return {};
  const double rise_pct = 100 * (*course.baseline_L() / *course.first_L() - 1);
  if (rise_pct <= course.rules.diluent_pct) return {};
  return {
      phrase("The result is in doubt: FEV1 rose by {:.0f} % before any {} was given, so the blows "
             "that it is measured from are not steady.",
             rise_pct, Phrase(course.rules.name))};
}

}  // namespace

std::vector<SideFinding> side_findings(const Course& course, const DosingData& data) {
  std::vector<SideFinding> found{flat_inspiration(course), fall_of_conductance(course, data),
                                 passing_fall(course), rise_after_diluent(course)};
  std::erase_if(found, [](const SideFinding& one) { return one.words.empty(); });
  return found;
}

Phrase observations(const Course& course, const Facts& keys) {
  std::vector<Stage> stages{Stage()};
  if (course.diluent) stages.push_back(course.diluent->stage);
  for (const Measure& step : course.steps) stages.push_back(step.stage);
  stages.insert(stages.end(), {Stage{Phase::post}, second_bronchodilator()});

  std::vector<Phrase> lines;
  const auto add = [&](const Phrase& label, const std::string& name) {
    const auto pct = keys.number(fact::kSaturationIn, name);
    const Phrase seen =
        in_turn({pct ? phrase("SpO2 {:g} %", *pct) : Phrase(),
                 Phrase::verbatim(std::string(keys.text(fact::kSymptomsIn, name).value_or("")))},
                ", ");
    if (!seen.empty()) lines.push_back(phrase("{}: {}", label, seen));
  };
  for (const Stage& stage : stages) add(course.rules.label_of(stage), name_in_keys(stage));
  // It may have been stopped before any blow.
  if (const std::string last = keys.written(fact::kLastDose);
      !last.empty() && std::ranges::count(stages, last, &Stage::id) == 0)
    add("The last dose", name_in_keys({.name = last}));
  return lines.empty() ? Phrase() : phrase("{}.", in_turn(lines, "; "));
}

}  // namespace pftlab::challenge
