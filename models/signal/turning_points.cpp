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
  bool is_rising = high > low;
  keep(std::min(low, high), !is_rising);
  const double* const first = signal.samples.data();
  const double* const end = first + signal.size();
  const double* extreme = first + std::max(low, high);
  const double* next = first + i;
  const auto follow = [&](auto is_beyond, double way_back) {
    for (double furthest = *extreme; next != end; ++next) {
      if (is_beyond(*next, furthest)) {
        furthest = *next;
        extreme = next;
      } else if (is_beyond(furthest - *next, way_back)) {
        return;
      }
    }
  };
  for (;; is_rising = !is_rising) {
    if (is_rising)
      follow(std::greater(), reversal);
    else
      follow(std::less(), -reversal);
    keep(extreme - first, is_rising);
    if (next == end) return turns;
    extreme = next++;
  }
}

}  // namespace pftlab
