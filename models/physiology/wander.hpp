#pragma once

#include <span>
#include <vector>

#include "models/physiology/breaths.hpp"

namespace pftlab {

// No one ends each breath at one level. It wanders, and each end resembles the one before, so a
// run of breaths says less about the level and its slope than their number suggests.

/// How many times larger an error is than it would be with independent end-expirations. Their
/// correlation from breath to breath is about 0.6.
constexpr double kWanderInflation = 1.8;

/// A slope of the end-expiratory level, in L/s.
struct Drift {
  double slope = 0;
  double error = 0;

  /// The part that wander does not explain: none within `errors` errors, and all when far beyond.
  double beyond_wander(double errors) const;
};

/// A deep breath between two runs may move the level, so their difference counts for less.
Drift drift_of(const std::vector<std::vector<Breath>>& runs);

/// The standard deviation of the ends, hardly moved by one stray breath. 0 for under three.
double robust_scatter_L(std::span<const Breath> quiet);

/// The level from which a manoeuvre sets out. A steady one is the mean of all the breaths; the
/// more it wanders, the more only the `recent` last ones count.
double present_level_L(std::span<const Breath> quiet, std::size_t recent);

}  // namespace pftlab
