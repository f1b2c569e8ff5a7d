#include <QCursor>
#include <algorithm>
#include <cmath>

#include "apps/gui/drawing/plot_item.hpp"

namespace pftlab {
namespace {

constexpr double kGrip_px = 9;
constexpr double kLeastShare = 1.0 / 500;
constexpr double kZoomStep = 1.25;
constexpr double kKeyStep_px = 3;

Range kept_in_view(double from, double span) {
  span = std::clamp(span, kLeastShare, 1.0);
  from = std::clamp(from, 0.0, 1 - span);
  return span == 1 ? Range{0, 1} : Range{from, from + span};
}

/// What lies at the share `about` of the view stays there.
Range narrowed(Range view, double factor, double about) {
  about = std::clamp(about, 0.0, 1.0);
  const double span = view.to - view.from;
  const double new_span = std::clamp(span / factor, kLeastShare, 1.0);
  return kept_in_view(view.from + about * (span - new_span), new_span);
}

Range slid(Range view, double share) {
  return kept_in_view(view.from + share * (view.to - view.from), view.to - view.from);
}

}  // namespace

std::span<const Handle> PlotItem::handles() const {
  return figure() != nullptr && figures_->on_move ? std::span<const Handle>(figure()->plot.handles)
                                                  : std::span<const Handle>();
}

QString PlotItem::heldMark() const {
  return held_ && *held_ < handles().size() ? shown(handles()[*held_].label) : "";
}

QPointF PlotItem::place_of(std::string_view id) const {
  const auto found = std::ranges::find(handles(), id, &Handle::id);
  return found == handles().end()
             ? QPointF()
             : QPointF(layout().place({found->x, 0}).x(), layout().frame.center().y());
}

/// The same trial comes back when its marks have been moved, and stays as it was zoomed.
void PlotItem::follow_new_plot() {
  if (std::exchange(zoomed_title_, title()) != title()) {
    zoom_ = {};
    held_.reset();
  }
  dragged_.reset();
  emit changed();
}

void PlotItem::show_part(Zoom zoom) {
  zoom_ = zoom;
  zoomed_title_ = title();
  emit changed();
}

void PlotItem::zoom_by(double factor, QPointF about, bool upward) {
  const QRectF frame = layout().frame;
  // A loop keeps its shape. A trace against time is stretched one way at a time.
  const bool both =
      figure()->plot.kind != Plot::Kind::free || !figure()->plot.x_label.source.ends_with("(s)");
  show_part({both || !upward ? narrowed(zoom_.x, factor, (about.x() - frame.left()) / frame.width())
                             : zoom_.x,
             both || upward
                 ? narrowed(zoom_.y, factor, (frame.bottom() - about.y()) / frame.height())
                 : zoom_.y});
}

void PlotItem::pan_by(QPointF pixels) {
  const QRectF frame = layout().frame;
  if (zoomed())
    show_part(
        {slid(zoom_.x, -pixels.x() / frame.width()), slid(zoom_.y, pixels.y() / frame.height())});
}

std::optional<std::size_t> PlotItem::handle_near(QPointF at) const {
  if (!hasMarks()) return std::nullopt;
  const auto distance = [&, now = layout()](const Handle& handle) {
    return std::abs(now.place({handle.x, 0}).x() - at.x());
  };
  const auto nearest = std::ranges::min_element(handles(), {}, distance);
  return distance(*nearest) <= kGrip_px ? std::optional<std::size_t>(nearest - handles().begin())
                                        : std::nullopt;
}

void PlotItem::move_handle(std::size_t place, double pixel) const {
  const Handle handle = handles()[place];
  const PlotLayout now = layout();
  figures_->on_move(handle,
                    std::clamp(now.x.value_at(pixel - now.frame.left()), handle.allowed.from,
                               std::max(handle.allowed.from, handle.allowed.to)));
}

void PlotItem::wheelEvent(QWheelEvent* event) {
  if (figure() != nullptr)
    zoom_by(std::pow(kZoomStep, event->angleDelta().y() / 120.0), event->position(),
            event->modifiers() != Qt::NoModifier);
}

void PlotItem::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = mouse_ = event->position();
  dragged_ = handle_near(mouse_);
  setKeepMouseGrab(true);
}

void PlotItem::mouseMoveEvent(QMouseEvent* event) {
  const QPointF moved = event->position() - std::exchange(mouse_, event->position());
  if (dragged_)
    update();
  else if (figure() != nullptr)
    pan_by(moved);
}

void PlotItem::mouseReleaseEvent(QMouseEvent* event) {
  const auto dragged = std::exchange(dragged_, std::nullopt);
  if (dragged && *dragged < handles().size() &&
      std::abs(event->position().x() - pressed_at_.x()) >= 2)
    move_handle(*dragged, event->position().x());
  update();
}

void PlotItem::mouseDoubleClickEvent(QMouseEvent* /*event*/) { show_part({}); }

void PlotItem::hoverMoveEvent(QHoverEvent* event) {
  setCursor(handle_near(event->position()) ? Qt::SplitHCursor
            : zoomed()                     ? Qt::OpenHandCursor
                                           : Qt::ArrowCursor);
}

void PlotItem::keyPressEvent(QKeyEvent* event) {
  if (figure() == nullptr) return event->ignore();
  const PlotLayout now = layout();
  const bool holds = !heldMark().isEmpty();
  const QPointF about = holds ? place_of(handles()[*held_].id) : now.frame.center();
  const int key = event->key();
  const QPointF way(key == Qt::Key_Right  ? 1
                    : key == Qt::Key_Left ? -1
                                          : 0,
                    key == Qt::Key_Down ? 1
                    : key == Qt::Key_Up ? -1
                                        : 0);
  if (holds && way.x() != 0) {
    move_handle(*held_, about.x() + kKeyStep_px * way.x());
  } else if (!way.isNull()) {
    pan_by(-0.1 * now.frame.height() * way);
  } else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
    zoom_by(key == Qt::Key_Minus ? 1 / kZoomStep : kZoomStep, about,
            event->modifiers().testFlag(Qt::ControlModifier));
  } else if (key == Qt::Key_0) {
    show_part({});
  } else if (key == Qt::Key_M && hasMarks()) {
    held_ = holds ? *held_ + 1 : 0;
    show_part(zoom_);
  } else {
    event->ignore();
  }
}

}  // namespace pftlab
