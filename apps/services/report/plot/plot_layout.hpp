#pragma once

#include <QRectF>

#include "apps/services/report/plot/axis.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/plot.hpp"

namespace pftlab {

/// The shares of each axis that are in view.
struct Zoom {
  Range x{0, 1};
  Range y{0, 1};
};

/// Where a plot's values lie within its area.
struct PlotLayout {
  QRectF frame;
  Axis x;
  Axis y;

  QPointF place(Point point) const {
    return {frame.left() + x.distance(point.x), frame.bottom() - y.distance(point.y)};
  }
};

/// A flow-volume loop keeps 2 L/s to 1 L. `per_litre` fixes its scale, which is otherwise the
/// largest that fits. At a fixed scale a volume-time curve keeps 1 s to 1 L (ISO 26782, 7.3),
/// unless the blow is too long for that. Its time axis is always even.
PlotLayout lay_out(const QRectF& area, const Plot& plot, const PlotStyle& style,
                   std::optional<double> per_litre = {}, const Zoom& zoom = {});

/// The least room that such a plot needs at a scale.
QSizeF size_at_scale(const Plot& plot, const PlotStyle& style, double per_litre);

}  // namespace pftlab
