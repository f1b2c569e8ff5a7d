#include "models/study/plot.hpp"

#include <cmath>

namespace pftlab {
namespace {

constexpr std::size_t kMostPoints = 3000;
// Ten minutes at 50 Hz, so that a long trace still shows each breath when it is zoomed.
constexpr std::size_t kMostPointsInTime = 30000;
constexpr double kLongestStep_s = 0.02;

template <typename MakePoint>
std::vector<Point> thinned(const Signal& signal, double from_s, double to_s, MakePoint make) {
  const std::size_t first = signal.index_at(from_s);
  const std::size_t last = std::max(first, signal.index_at(to_s));
  const std::size_t span = last - first;
  const std::size_t stride = std::max(
      span / kMostPointsInTime + 1, std::min(span / kMostPoints + 1, signal.count(kLongestStep_s)));
  std::vector<Point> points;
  for (std::size_t i = first; i <= last; i += stride) points.push_back(make(i));
  return points;
}

}  // namespace

std::vector<Point> time_points(const Signal& signal, double from_s, double to_s) {
  return thinned(signal, from_s, to_s, [&](std::size_t i) {
    return Point{signal.time_of(i), signal[i]};
  });
}

std::vector<Point> loop_points(const Signal& x, const Signal& y, double from_s, double to_s) {
  return thinned(x, from_s, to_s, [&](std::size_t i) { return Point{x[i], y[i]}; });
}

void mark_at(Plot& plot, double x, Phrase label) {
  if (plot.series.empty() || plot.series.front().points.empty()) return;
  const auto distance = [x](Point point) { return std::abs(point.x - x); };
  plot.markers.push_back(
      {std::ranges::min(plot.series.front().points, {}, distance), std::move(label)});
}

std::vector<Point> shifted(std::vector<Point> points, Point origin) {
  for (Point& point : points) point = {point.x - origin.x, point.y - origin.y};
  return points;
}

}  // namespace pftlab
