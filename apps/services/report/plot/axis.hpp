#pragma once

#include <optional>
#include <vector>

#include "models/signal/range.hpp"

namespace pftlab {

/// Maps values to distances along one side of a plot.
struct Axis {
  Range range;
  double per_unit = 1;

  bool logarithmic = false;  ///< `per_unit` is then the room for a power of ten.

  double distance(double value) const;
  double value_at(double distance) const;
  /// The same length, for only these shares of it.
  Axis part(Range shares) const;
  double length() const { return distance(range.to); }
  /// Round values, at least `spacing` apart.
  std::vector<double> ticks(double spacing) const;
};

/// The least of 1, 2, 5, 10 and so on, at any magnitude, that is not under `least`.
double round_step(double least);

/// `range` widened to multiples of `step`.
Range rounded_out(Range range, double step);

}  // namespace pftlab
