#pragma once

#include "models/signal/signal.hpp"

namespace pftlab {

struct Turn {
  std::size_t index = 0;
  double time_s = 0;
  double value = 0;
  bool is_peak = false;
};

/// Alternating peaks and troughs, each at least `reversal` from the one before. The first and last
/// are only the extremes at which the signal begins and ends. Empty if it never moves that far.
std::vector<Turn> turning_points(const Signal& signal, double reversal);

}  // namespace pftlab
