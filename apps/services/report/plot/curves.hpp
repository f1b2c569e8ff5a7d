#pragma once

#include <QPolygonF>
#include <QRectF>
#include <span>
#include <vector>

namespace pftlab {

/// The lines that a plot has drawn, so that its labels can keep clear of them.
class Curves {
 public:
  void add(QPolygonF line) { lines_.push_back(std::move(line)); }
  /// The first of `places` that covers the least, once it is moved into `frame`.
  QRectF clearest(std::span<const QRectF> places, const QRectF& frame,
                  std::span<const QRectF> taken) const;

 private:
  int crossings(const QRectF& box) const;

  std::vector<QPolygonF> lines_;
};

}  // namespace pftlab
