#include "models/interpretation/wording.hpp"
#include "modules/oscillometry/wave_equations.hpp"
#include "modules/oscillometry/wave_test.hpp"
#include "modules/toolkit/readings.hpp"

namespace pftlab::oscillometry {

namespace {

constexpr double kFlowLimited = 0.275;  // Dellacà, Eur Respir J 2004;23:232

/// ERS 2020. The least amount is our own, so that noise near zero is no response.
struct ResponseRule {
  const char* index;
  double share;
  double least;
};
constexpr auto kResponseRules =
    std::to_array<ResponseRule>({{"R5", -0.4, 0.03}, {"X5", 0.5, 0.04}, {"AX", -0.8, 0.2}});

/// The changes that are a response. Nothing if the two have no index in common.
std::optional<std::vector<Phrase>> responses(const Values& before, const Values& after) {
  std::optional<std::vector<Phrase>> found;
  for (const auto& [index, share, least] : kResponseRules) {
    if (!before.has(index) || !after.has(index)) continue;
    if (!found) found.emplace();
    const double change = after.at(index) - before.at(index);
    const double own_share = change / std::max(std::abs(before.at(index)), least);
    if (own_share / share >= 1 - 1e-9 && std::abs(change) >= least)
      found->push_back(phrase("{} {:+.0f} %", index, 100 * own_share));
  }
  return found;
}

void add_response(const StudyResults& study, const TestResult& first, Statement& said) {
  Stage treated = first.stage;
  treated.phase = Phase::post;
  const auto changes = first.stage.phase == Phase::pre
                           ? responses(first.values, study.values(treated))
                           : std::nullopt;
  if (!changes) return;
  said.text = in_turn({said.text, changes->empty()
                                      ? "It shows no significant response to the bronchodilator."
                                      : phrase("It shows a response to the bronchodilator ({}).",
                                               in_turn(*changes, ", "))});
  said.reasons.emplace_back(
      "A response is R5 down by 40 %, X5 up by 50 %, or AX down by 80 % (ERS 2020)");
  if (!changes->empty() && said.in_headline.empty())
    said.in_headline = "oscillometry shows a response to the bronchodilator";
}

}  // namespace

std::optional<Statement> oscillometry_statement(const StudyResults& study) {
  const auto results = results_of(study, "oscillometry");
  const TestResult* result = first_with_values(results);
  if (result == nullptr) return nothing_trusted(results, "Oscillometry");

  Statement said{.values = result->values};
  const Subject covered = nearest_covered(study.subject);
  const auto is_beyond = [&](const char* index, bool when_low) {
    const auto score = study.reading.references.score(index, result->values.find(index), covered);
    if (!score) return false;
    said.reasons.push_back(against_limits(index, *score));
    const bool beyond = when_low ? score->low() : score->high();
    if (beyond)
      said.gravity =
          std::max(said.gravity, std::abs(score->z) > 4 ? Gravity::marked : Gravity::mild);
    return beyond;
  };

  std::vector<Phrase> found;
  if (is_beyond("R5", false))
    found.push_back(phrase("resistance is raised ({})", named_value(*result, "R5")));
  const bool has_low_reactance = is_beyond("X5", true);
  if (const bool has_large_area = is_beyond("AX", false); has_low_reactance || has_large_area)
    found.push_back(phrase("reactance is low ({}), as with stiff lungs or closing small airways",
                           named_value(*result, has_low_reactance ? "X5" : "AX")));
  if (is_beyond("R19", false) && found.empty())
    found.push_back(phrase("resistance is raised ({})", named_value(*result, "R19")));
  const bool has_limits = !said.reasons.empty();
  if (result->values.find("dX5") > kFlowLimited) {
    found.push_back(phrase("quiet breaths out are flow-limited ({})", named_value(*result, "dX5")));
    said.reasons.push_back(phrase("A dX5 over {:g} kPa·s/L shows flow limitation", kFlowLimited));
  }

  const Phrase title = in_stage("Oscillometry", result->stage);
  const bool is_assumed = has_limits && (covered.weight_kg != study.subject.weight_kg ||
                                         covered.age_y != study.subject.age_y ||
                                         covered.height_cm != study.subject.height_cm);
  said.text = in_turn(
      {!found.empty() ? phrase("{}: {}.", title, in_turn(found, "; "))
                      : phrase(has_limits ? "{}: resistance and reactance are normal."
                                          : "{}: there are no limits of normal for this person.",
                               title),
       !is_assumed ? Phrase()
       : covered.weight_kg != study.subject.weight_kg
           ? phrase("The weight is not known, so the limits are those at {:.0f} kg.",
                    *covered.weight_kg)
           : "The limits are those of the nearest age and height that have any."});
  if (!found.empty()) said.in_headline = "oscillometry is abnormal";
  if (said.reasons.empty())
    said.reasons.emplace_back("The equations need the sex, the age and the height");
  add_response(study, *result, said);
  return said;
}

}  // namespace pftlab::oscillometry
