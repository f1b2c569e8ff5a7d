#pragma once

#include <algorithm>

#include "models/physiology/breathing.hpp"
#include "models/study/facts.hpp"
#include "models/study/plot.hpp"

namespace pftlab {

/// By this key a reader takes the resting level from where the curve stands at a time of their own.
namespace fact {
inline constexpr NumberFact kRestingLevelAt{
    "resting_level_at_s", "Time of the resting level", "s", {0, 7200}};
}  // namespace fact

inline Handle resting_handle(double at_s, Range allowed_s) {
  return {"rest", "Resting level", fact::kRestingLevelAt.name(), at_s, allowed_s};
}

/// The capacity stays, and is only divided elsewhere. Returns how far the level could be moved,
/// since it cannot lie beyond either end of the manoeuvre.
inline double move_resting_level(Manoeuvre& manoeuvre, double emptier_L) {
  Subdivisions& parts = manoeuvre.parts;
  if (parts.erv_L) emptier_L = std::min(emptier_L, *parts.erv_L);
  if (parts.ic_L) emptier_L = std::max(emptier_L, -*parts.ic_L);
  if (parts.erv_L) *parts.erv_L -= emptier_L;
  if (parts.ic_L) *parts.ic_L += emptier_L;
  manoeuvre.in.beyond_L += emptier_L;
  manoeuvre.out.beyond_L -= emptier_L;
  return emptier_L;
}

}  // namespace pftlab
