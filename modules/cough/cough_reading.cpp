#include "modules/cough/cough_test.hpp"
#include "modules/cough/coughs.hpp"
#include "modules/toolkit/readings.hpp"

namespace pftlab::cough {

namespace {

// Bach and Saporito, Chest 1996;110:1566; Bach et al., Chest 1997;112:1024.
constexpr double kWeak_L_min = 270;
constexpr double kIneffective_L_min = 160;
// Under this age, healthy children may cough less than either (Bianchi and Baiardi 2008).
constexpr double kAdultCough_y = 12;
constexpr double kWeakAtAnyAge_L_min = 100;  // Our own.

}  // namespace

EquationSet cough_limits() {
  const auto limit = [](const Subject& subject) -> Predicted {
    if (*subject.age_y < kAdultCough_y)
      return phrase("the limits of a cough hold from age {:g}", kAdultCough_y);
    return Prediction::without_spread(0, kWeak_L_min / 60, 0);
  };
  return {"bach-1997",
          "Bach 1997",
          "Bach et al., Chest 1997;112:1024",
          {{kPeakFlow, equation_of(limit)}}};
}

std::optional<Statement> cough_statement(const StudyResults& study) {
  const auto results = results_of(study, "cough");
  const TestResult* result = first_with_values(results);
  if (result == nullptr) return nothing_trusted(results, "Peak cough flow");

  const double flow_L_min = std::round(60 * result->values.at(kPeakFlow));
  const bool is_young = study.subject.age_y.value_or(kAdultAge_y) < kAdultCough_y;
  const bool is_weak = flow_L_min < (is_young ? kWeakAtAnyAge_L_min : kWeak_L_min);
  const bool is_ineffective = is_weak && flow_L_min < kIneffective_L_min;
  const char* meaning =
      is_ineffective
          ? "The cough is too weak to clear the airways ({:.0f} L/min): consider assisted coughing."
      : is_weak ? "The cough is weak ({:.0f} L/min), and may fail in a chest infection: consider "
                  "teaching assisted coughing."
      : flow_L_min < kWeak_L_min
          ? "Peak cough flow is {:.0f} L/min. The limits for adults do not hold at this age."
          : "The cough is strong enough to clear the airways ({:.0f} L/min).";

  Statement said = Statement::of(
      "",
      in_turn({phrase(meaning, flow_L_min),
               is_weak && result->repeatable == false
                   ? "It was not shown to be the best effort, so poor technique may explain it."
                   : ""}),
      {phrase("In adults, under {:g} L/min is weak, and under {:g} L/min is ineffective",
              kWeak_L_min, kIneffective_L_min)},
      result->values);
  if (is_weak)
    said.in_headline = phrase(is_ineffective ? "the cough is ineffective ({:.0f} L/min)"
                                             : "the cough is weak ({:.0f} L/min)",
                              flow_L_min);
  said.gravity = is_ineffective ? Gravity::severe : Gravity::mild;
  return said;
}

}  // namespace pftlab::cough
