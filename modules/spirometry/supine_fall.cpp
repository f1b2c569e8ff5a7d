#include "modules/spirometry/supine_fall.hpp"

#include "modules/toolkit/posture.hpp"

namespace pftlab::spirometry {

std::optional<Statement> supine_fall(const StudyResults& study) {
  const auto fall = supine_fall_in(study);
  if (!fall) return std::nullopt;
  const Phrase words =
      fall->percent() <= 0
          ? phrase("{} does not fall on lying down.", fall->index)
          : phrase(fall->points_to_diaphragm() ? "{} falls by {:.0f} % on lying down, which is "
                                                 "abnormal and calls for a study of the diaphragm."
                   : fall->is_raised()
                       ? "{} falls by {:.0f} % on lying down, which is more than normal."
                       : "{} falls by {:.0f} % on lying down, which is normal.",
                   fall->index, fall->percent());
  const Phrase reason = phrase(
      "{} is {:.2f} L upright and {:.2f} L lying down. A fall of over {:g} % is raised, and one "
      "of over {:g} % points to the diaphragm",
      fall->index, fall->upright_L, fall->lying_L, SupineFall::kRaised_pct, fall->diaphragm_pct);
  Statement made = Statement::of(
      "", words, {reason},
      {{"upright_L", fall->upright_L}, {"supine_L", fall->lying_L}, {"fall", fall->share()}});
  if (fall->is_raised()) made.in_headline = "the vital capacity falls on lying down";
  return made;
}

}  // namespace pftlab::spirometry
