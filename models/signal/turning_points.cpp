#include "models/signal/turning_points.hpp"

namespace pftlab {

std::vector<Turn> turning_points(const Signal& signal, double reversal) {
  std::size_t low = 0;
  std::size_t high = 0;
  std::size_t i = 1;
  for (; i < signal.size() && signal[high] - signal[low] <= reversal; ++i) {
    if (signal[i] <= signal[low]) low = i;
    if (signal[i] >= signal[high]) high = i;
  }
  std::vector<Turn> turns;
  if (signal[high] - signal[low] <= reversal) return turns;

  const auto keep = [&](std::size_t index, bool is_peak) {
    turns.push_back({index, signal.time_of(index), signal[index], is_peak});
  };
  double direction = high > low ? 1 : -1;
  keep(std::min(low, high), direction < 0);
  std::size_t extreme = std::max(low, high);
  double furthest = direction * signal[extreme];
  for (; i < signal.size(); ++i) {
    const double value = direction * signal[i];
    if (value > furthest) {
      furthest = value;
      extreme = i;
    } else if (furthest - value > reversal) {
      keep(extreme, direction > 0);
      direction = -direction;
      furthest = -value;
      extreme = i;
    }
  }
  keep(extreme, direction > 0);
  return turns;
}

}  // namespace pftlab
