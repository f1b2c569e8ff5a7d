#include "apps/services/report/plot/curves.hpp"

#include <QLineF>
#include <algorithm>
#include <climits>

namespace pftlab {
int Curves::crossings(const QRectF& box) const {
  const auto crosses = [&](const QLineF& piece) {
    // A line that enters a box ends in it, or cuts one of its diagonals.
    return box.contains(piece.p1()) || box.contains(piece.p2()) ||
           piece.intersects({box.topLeft(), box.bottomRight()}) == QLineF::BoundedIntersection ||
           piece.intersects({box.bottomLeft(), box.topRight()}) == QLineF::BoundedIntersection;
  };
  int count = 0;
  for (const QPolygonF& line : lines_) {
    for (qsizetype i = 1; i < line.size(); ++i) count += crosses({line[i - 1], line[i]}) ? 1 : 0;
  }
  return count;
}

QRectF Curves::clearest(std::span<const QRectF> places, const QRectF& frame,
                        std::span<const QRectF> taken) const {
  constexpr int kCoveredLabel = 1000;
  QRectF best;
  int least = INT_MAX;
  for (QRectF box : places) {
    box.moveLeft(std::max(frame.left(), std::min(box.left(), frame.right() - box.width())));
    box.moveTop(std::max(frame.top(), std::min(box.top(), frame.bottom() - box.height())));
    const bool covers_label = std::ranges::any_of(taken, [&](const QRectF& other) {
      return other.intersects(box.adjusted(0, 0.1, 0, -0.1));
    });
    const int covered = crossings(box) + (covers_label ? kCoveredLabel : 0);
    if (covered == 0) return box;
    if (covered < least) std::tie(best, least) = std::pair(box, covered);
  }
  return best;
}

}  // namespace pftlab
