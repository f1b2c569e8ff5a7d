#include <fmt/core.h>

#include <algorithm>

#include "modules/nitrogen/nitrogen_tests.hpp"

namespace pftlab::nitrogen {

std::optional<Statement> ventilation_inhomogeneity(const StudyResults& study) {
  const auto stage = std::ranges::find_if(
      study.stages, [](const MeasuredStage& one) { return one.measured.values.has("LCI"); });
  if (stage == study.stages.end()) return std::nullopt;
  const double index = stage->measured.values.at("LCI");
  const Values values{{"LCI", index}};
  const auto score = study.score("LCI", stage->stage);
  if (!score)
    return Statement::of(
        "", phrase("The lung clearance index is {:.1f}; there is no limit for this person.", index),
        {"GLI 2024 needs the sex, the height and an age of 2 to 80 years"}, values);
  const std::vector reasons{phrase("LCI {:.2f} by nitrogen washout, with an upper limit of {:.2f}",
                                   index, score->prediction.uln)};
  if (!score->high())
    return Statement::of(
        "",
        phrase("Ventilation is even: the lung clearance index is not raised, at {:.1f}.", index),
        reasons, values);
  Statement uneven = Statement::of(
      "",
      stage->measured.method_name == kMethod
          ? phrase("Ventilation is uneven: the lung clearance index is raised, at {:.1f}. The "
                   "washout's volumes may then read low.",
                   index)
          : phrase("Ventilation is uneven: the lung clearance index is raised, at {:.1f}.", index),
      reasons, values);
  uneven.in_headline = "ventilation is uneven";
  return uneven;
}

}  // namespace pftlab::nitrogen
