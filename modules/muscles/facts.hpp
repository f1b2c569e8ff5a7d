#pragma once

#include "models/study/facts.hpp"

namespace pftlab::muscles::fact {

using namespace pftlab::fact;

inline constexpr ChoiceFact kUnits{"muscle_units", "Unit of the pressures", Scope::lab, Use::counts,
                                   "cmH2O kPa"};
inline constexpr NumberFact kMeanOver{
    "muscle_mean_s", "Time of the best mean", "s", {0.5, 2}, Scope::lab};
inline constexpr NumberFact kLeastEffort{
    "muscle_effort_s", "Shortest acceptable effort", "s", {1, 3}, Scope::lab};
inline constexpr NumberFact kAgreement{
    "muscle_agree_pct", "Agreement of the efforts", "%", {5, 20}, Scope::lab};
inline constexpr NumberFact kLongestSniff{
    "longest_sniff_s", "Longest acceptable sniff", "s", {0.3, 1}, Scope::lab};
inline constexpr NumberFact kSniffs{"sniffs", "Sniffs that are needed", "", {3, 20}, Scope::lab};
inline constexpr NumberFact kEnoughInMen{
    "snip_men_cmH2O", "SNIP that excludes weakness in men", "cmH2O", {40, 120}, Scope::lab};
inline constexpr NumberFact kEnoughInWomen{
    "snip_women_cmH2O", "SNIP that excludes weakness in women", "cmH2O", {40, 120}, Scope::lab};
inline constexpr NumberFact kMouthZero{
    "mouth_zero_kPa", "Pressure sensor's zero", "kPa", {-2, 2}, Scope::instrument};
inline constexpr NumberFact kMouthRange{
    "mouth_range_kPa", "Pressure sensor's range", "kPa", {0.1, 1000}, Scope::instrument};
inline constexpr NumberFact kFromRest{
    "from_rest_L", "Volume from the resting level", "L", {-15, 15}};

inline FactList all() {
  return {&kUnits,       &kMeanOver,      &kLeastEffort, &kAgreement,  &kLongestSniff, &kSniffs,
          &kEnoughInMen, &kEnoughInWomen, &kMouthZero,   &kMouthRange, &kFromRest};
}

}  // namespace pftlab::muscles::fact
