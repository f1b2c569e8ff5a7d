#include "apps/gui/drawing/plot_item.hpp"

#include <QQuickWindow>

#include "apps/services/report/plot/plot_painter.hpp"

namespace pftlab {

PlotItem::PlotItem() {
  setOpaquePainting(true);
  setAcceptedMouseButtons(Qt::LeftButton);
  setAcceptHoverEvents(true);
  // A piece of the curve that is waiting to be painted must not pass for all that has changed.
  for (const auto resized : {&QQuickItem::widthChanged, &QQuickItem::heightChanged})
    connect(this, resized, this, &InkedItem::changed);
  connect(this, &InkedItem::changed, this, [this] { picture_ = {}; });
}

void PlotItem::setFigures(Figures* figures) {
  if (figures_) figures_->disconnect(this);
  figures_ = figures;
  emit changed();
  if (figures == nullptr) return;
  connect(figures, &Figures::replaced, this, &PlotItem::follow_new_plot);
  connect(figures, &Figures::redrawn, this, [this](int index) {
    if (index == place_) emit changed();
  });
  connect(figures, &Figures::extended, this, [this](int index) {
    if (index == place_ && !picture_.isNull()) update(draw_new_piece().toAlignedRect());
  });
}

QString PlotItem::title() const { return figure() != nullptr ? shown(figure()->plot.title) : ""; }

QRectF PlotItem::draw_new_piece() {
  const auto& [plot, trace] = *figure();
  const std::size_t from = std::max<std::size_t>(std::exchange(drawn_, trace.size()), 1) - 1;
  QPainter painter(&picture_);
  return draw_trace(painter, boundingRect(), plot, style(), std::span(trace).subspan(from), zoom_);
}

void PlotItem::paint(QPainter* painter) {
  const double ratio = window()->effectiveDevicePixelRatio();
  if (const QSize pixels = (size() * ratio).toSize(); picture_.size() != pixels) {
    if (pixels.isEmpty()) return;
    picture_ = QImage(pixels, QImage::Format_RGB32);
    picture_.setDevicePixelRatio(ratio);
    picture_.fill(style().paper);
    drawn_ = 0;
    if (figure() != nullptr) {
      if (QPainter canvas(&picture_); canvas.isActive())
        draw_plot(canvas, boundingRect(), figure()->plot, style(), {}, zoom_);
      draw_new_piece();
    }
  }
  painter->drawImage(QPointF(), picture_);
  const auto marked = dragged_ ? dragged_ : hasActiveFocus() ? held_ : std::nullopt;
  if (!marked || *marked >= handles().size()) return;
  const PlotLayout now = layout();
  const double x = dragged_ ? mouse_.x() : now.place({handles()[*marked].x, 0}).x();
  painter->setPen(QPen(style().post, 3));
  painter->drawLine(QLineF(x, now.frame.top(), x, now.frame.bottom()));
}

}  // namespace pftlab
