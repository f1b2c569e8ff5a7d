#include "models/interpretation/wording.hpp"
#include "modules/toolkit/readings.hpp"
#include "modules/walk/walk_test.hpp"
#include "modules/walk/walk_trial.hpp"

namespace pftlab::walk {

namespace {

constexpr const char* kEnrightTitle = "Enright and Sherrill 1998";
constexpr Range kEnrightAges_y{40, 80};
// These are our own. The first is where oxygen for walking is usually considered.
constexpr double kMarkedNadir_pct = 88;
constexpr double kSevereNadir_pct = 80;
constexpr double kLowAtRest_pct = 92;
constexpr double kShortForAnyone_m = 250;

Predicted predict_walk(const Subject& subject) {
  const double age_y = *subject.age_y;
  if (age_y < kEnrightAges_y.from || age_y >= kEnrightAges_y.to + 1)
    return outside_range("age", age_y, kEnrightAges_y, kEnrightTitle);
  if (!(subject.weight_kg > 0)) return "weight is not known";
  const double height_cm = *subject.height_cm;
  const double weight_kg = *subject.weight_kg;
  return subject.sex == Sex::male
             ? Prediction::from_normal(7.57 * height_cm - 5.02 * age_y - 1.76 * weight_kg - 309,
                                       153 / kLimitZ)
             : Prediction::from_normal(2.11 * height_cm - 2.29 * weight_kg - 5.78 * age_y + 667,
                                       139 / kLimitZ);
}

/// Without an own prediction, a distance is short if it would be so for someone older and heavier.
bool is_short_anyway(double distance_m, const StudyResults& study) {
  Subject slower = study.subject;
  if (subject_problem(slower) || slower.age_y < kAdultAge_y) return distance_m < kShortForAnyone_m;
  if (slower.age_y > kEnrightAges_y.to) return distance_m < kShortForAnyone_m - 50;
  slower.age_y = std::max(*slower.age_y, kEnrightAges_y.from);
  if (!(slower.weight_kg > 0)) slower.weight_kg = 35 * std::pow(*slower.height_cm / 100, 2);
  const auto score = study.reading.references.score(kWalked, distance_m, slower);
  return score ? score->low() : distance_m < kShortForAnyone_m;
}

Phrase of_distance(const Values& values, const StudyResults& study, Statement& said,
                   std::vector<Phrase>& abnormal) {
  const auto distance_m = values.find(kWalked);
  if (!distance_m) return {};
  const auto score = study.reading.references.score(kWalked, distance_m, study.subject);
  const bool is_short = score ? score->low() : is_short_anyway(*distance_m, study);
  if (is_short) abnormal.push_back(phrase("the six-minute walk is short ({:.0f} m)", *distance_m));
  if (!score)
    return phrase(
        is_short
            ? "The patient walked {:.0f} m in six minutes, which is short."
            : "The patient walked {:.0f} m in six minutes. There is no prediction for this person.",
        *distance_m);
  said.reasons.push_back(against_limits(kWalked, *score));
  return phrase(is_short ? "The six-minute walk is short: {:.0f} m, or {:.0f} % of predicted."
                         : "The six-minute walk is normal: {:.0f} m, or {:.0f} % of predicted.",
                *distance_m, score->percent());
}

Phrase of_saturation(const Values& values, Statement& said, std::vector<Phrase>& abnormal) {
  const auto rest_pct = values.find("SpO2_rest");
  const auto nadir_pct = values.find("SpO2_nadir");
  if (!rest_pct && !nadir_pct) return {};
  const double lowest_pct = std::round(std::min(rest_pct.value_or(100), nadir_pct.value_or(100)));
  const bool falls =
      rest_pct && nadir_pct && std::round(*rest_pct) - std::round(*nadir_pct) >= kDesaturation_pct;
  said.reasons.push_back(phrase("A fall of {:g} points is a desaturation", kDesaturation_pct));

  if (falls)
    abnormal.push_back(phrase("SpO2 falls to {:.0f} % on walking", lowest_pct));
  else if (lowest_pct < kLowAtRest_pct)
    abnormal.push_back(phrase("SpO2 is as low as {:.0f} %", lowest_pct));
  said.gravity = lowest_pct < kSevereNadir_pct    ? Gravity::severe
                 : lowest_pct <= kMarkedNadir_pct ? Gravity::marked
                                                  : Gravity::mild;
  if (lowest_pct < kSevereNadir_pct)
    said.urgent = phrase("SpO2 fell to {:.0f} % in the walk", lowest_pct);
  if (rest_pct && *rest_pct < kMarkedNadir_pct)
    said.urgent = phrase("SpO2 is {:.0f} % at rest", *rest_pct);

  const Phrase course =
      !nadir_pct  ? phrase("SpO2 was {:.0f} % at rest, and is not known on walking.", *rest_pct)
      : !rest_pct ? phrase("The lowest SpO2 was {:.0f} %.", *nadir_pct)
                  : phrase(falls ? "There is a desaturation: SpO2 fell from {:.0f} to {:.0f} %."
                                 : "There is no desaturation: SpO2 was {:.0f} % at rest, and "
                                   "{:.0f} % at its lowest.",
                           *rest_pct, *nadir_pct);
  return in_turn({course, lowest_pct <= kMarkedNadir_pct && !values.has("walk_oxygen")
                              ? "Consider an assessment for oxygen."
                              : ""});
}

}  // namespace

EquationSet enright_1998() {
  return {"enright-1998",
          kEnrightTitle,
          "Enright and Sherrill, AJRCCM 1998;158:1384",
          {{kWalked, equation_of(predict_walk)}}};
}

std::optional<Statement> walk_statement(const StudyResults& study) {
  const auto results = results_of(study, "walk");
  const TestResult* result = first_with_values(results);
  if (result == nullptr) return nothing_trusted(results, "The six-minute walk");

  const Values& values = result->values;
  Statement said{.values = values};
  std::vector<Phrase> abnormal;
  const Phrase distance = of_distance(values, study, said, abnormal);
  const Phrase saturation = of_saturation(values, said, abnormal);
  said.text = in_turn({distance, saturation,
                       values.has("walk_oxygen")
                           ? phrase("That was on {:g} L/min of oxygen.", values.at("walk_oxygen"))
                           : Phrase()});
  if (said.text.empty()) return nothing_trusted(results, "The six-minute walk");
  if (!abnormal.empty()) said.in_headline = in_turn(abnormal, ", ");
  if (said.reasons.empty())
    said.reasons.emplace_back(
        "The equation needs the sex, the height, the weight and an age of 40 to 80");
  return said;
}

}  // namespace pftlab::walk
