#pragma once

#include "modules/toolkit/moved_level.hpp"

namespace pftlab::spirometry::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kTimeZeroShift{
    "time_zero_shift_s", "Shift of the blow's start", "s", {-0.5, 0.5}};
inline constexpr NumberFact kBlowEnd{"blow_end_s", "End of the blow", "s", {0.5, 60}};
inline constexpr NumberFact kLongestPause{
    "longest_pause_s", "Longest pause at full lungs", "s", {0, 30}, Scope::lab};
inline constexpr NumberFact kLongestRise{
    "longest_rise_s", "Longest rise to peak flow", "s", {0, 5}, Scope::lab};
inline constexpr NumberFact kStableLevel{
    "stable_level_share", "Scatter of a stable resting level", "", {0.01, 1}, Scope::lab};
inline constexpr NumberFact kVcWithin{
    "vc_within_L", "Agreement of two VCs", "L", {0.01, 1}, Scope::lab};
inline constexpr NumberFact kVcWithinShare{
    "vc_within_share", "Agreement of two VCs, as a share", "", {0.01, 1}, Scope::lab};
inline constexpr NumberFact kMvvSlowest{
    "mvv_slowest_per_min", "Slowest breathing in an MVV", "1/min", {0, 300}, Scope::lab};
inline constexpr NumberFact kMvvFastest{
    "mvv_fastest_per_min", "Fastest breathing in an MVV", "1/min", {0, 300}, Scope::lab};
inline constexpr NumberFact kMvvWithin{
    "mvv_within_share", "Agreement of two MVVs, as a share", "", {0.01, 1}, Scope::lab};
inline constexpr NumberFact kMvvLowest{
    "mvv_lowest_times_fev1", "Lowest MVV, in multiples of FEV1", "", {1, 100}, Scope::lab};

inline FactList all() {
  return {&kTimeZeroShift, &kBlowEnd,   &kLongestPause,  &kLongestRise,
          &kStableLevel,   &kVcWithin,  &kVcWithinShare, &kMvvSlowest,
          &kMvvFastest,    &kMvvWithin, &kMvvLowest,     &kRestingLevelAt};
}

}  // namespace pftlab::spirometry::fact
