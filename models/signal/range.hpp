#pragma once

namespace pftlab {

/// Both ends included.
struct Range {
  double from = 0;
  double to = 0;
  bool holds(double value) const { return value >= from && value <= to; }
};

}  // namespace pftlab
