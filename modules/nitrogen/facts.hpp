#pragma once

#include "models/study/facts.hpp"

namespace pftlab::nitrogen::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kPostDeadSpace{
    "post_dead_space_L", "From the sampling point to the oxygen", "L", {0, 0.5}, Scope::instrument};
inline constexpr FlagFact kViscosityCorrected{
    "viscosity_corrected", "The flow does not depend on viscosity", Scope::instrument};
inline constexpr FlagFact kTissueNitrogen{"tissue_nitrogen", "Take off the body's own nitrogen",
                                          Scope::lab};
inline constexpr NumberFact kEndFraction{
    "n2_end_fraction", "Target, as a share of the first nitrogen", "", {0.005, 0.1}, Scope::lab};
inline constexpr NumberFact kOutlier{
    "n2_outlier_pct", "Furthest FRC from the median", "%", {5, 100}, Scope::lab};
inline constexpr NumberFact kWaitFactor{
    "n2_wait_factor", "Wait, in lengths of the last trial", "", {0, 10}, Scope::lab};
inline constexpr TextFact kCo2Retention{"co2_retention", "Known CO2 retention", Scope::trial,
                                        Use::counts_and_identifies};
inline constexpr FlagFact kIsSyringe{"syringe", "A syringe stands for the lungs"};
inline constexpr TextFact kSpiroware{"spiroware_version", "Version of Spiroware",
                                     Scope::instrument};
inline constexpr NumberFact kClosingPoint{"closing_point_L", "Closing point", "L", {0, 15}};

inline FactList all() {
  return {&kPostDeadSpace, &kViscosityCorrected, &kTissueNitrogen, &kEndFraction,
          &kOutlier,       &kWaitFactor,         &kCo2Retention,   &kIsSyringe,
          &kSpiroware,     &kClosingPoint,       &kDeadSpace,      &kDelay};
}

}  // namespace pftlab::nitrogen::fact
