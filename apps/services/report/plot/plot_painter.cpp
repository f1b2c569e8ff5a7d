#include "apps/services/report/plot/plot_painter.hpp"

#include <QPaintEngine>
#include <QPainterPath>
#include <algorithm>
#include <cmath>

#include "apps/services/report/plot/axis.hpp"
#include "apps/services/report/plot/curves.hpp"

namespace pftlab {
namespace {

class Figure {
 public:
  Figure(QPainter& painter, const QRectF& area, const Plot& plot, const PlotStyle& style,
         const PlotLayout& layout)
      : painter_(painter),
        plot_(plot),
        style_(style),
        area_(area),
        frame_(layout.frame),
        x_(layout.x),
        y_(layout.y) {}

  /// At a fixed scale, the scale stands beside the title.
  void draw(bool has_free_title_row) {
    if (!frame_.isValid()) return;
    painter_.setFont(style_.font);
    painter_.save();
    clip();
    for (const Series& series : plot_.series) {
      if (series.style != Series::Style::band) continue;
      QPolygonF outline;
      for (const Point& point : series.points) outline << place(point);
      QPainterPath path;
      path.addPolygon(outline);
      // PDF/A has no transparency.
      const QColor tint((style_.band.red() + style_.paper.red()) / 2,
                        (style_.band.green() + style_.paper.green()) / 2,
                        (style_.band.blue() + style_.paper.blue()) / 2);
      painter_.fillPath(path, tint);
    }
    painter_.restore();
    draw_grid();

    painter_.save();
    clip();
    for (const auto kind : {Series::Style::range, Series::Style::other, Series::Style::earlier,
                            Series::Style::guide, Series::Style::main, Series::Style::post}) {
      for (const Series& series : plot_.series) {
        if (series.style != kind || series.points.empty()) continue;
        const double y = series.points.front().y;
        const std::vector<Point> level{{x_.range.from, y}, {x_.range.to, y}};
        const std::span<const Point> points = series.is_level ? level : series.points;
        curves_.add(visible_line(points));
        draw_line(points, pen_for(kind));
      }
    }
    painter_.restore();
    draw_markers(draw_handles(draw_legend(has_free_title_row)));
  }

  /// Returns the part of the area that has changed.
  QRectF draw_trace(std::span<const Point> points) {
    if (!frame_.isValid()) return {};
    clip();
    const double reach = 4 * style_.line;
    return draw_line(points, pen_for(Series::Style::main)).adjusted(-reach, -reach, reach, reach);
  }

 private:
  void clip() {
    painter_.setClipRect(
        frame_.adjusted(-2 * style_.line, -2 * style_.line, 2 * style_.line, 4 * style_.line),
        Qt::IntersectClip);
  }

  QPointF place(Point point) const {
    return {frame_.left() + x_.distance(point.x), frame_.bottom() - y_.distance(point.y)};
  }

  void text(QPointF anchor, Qt::Alignment side, const QString& words) {
    const double reach = 100 * style_.text();
    const double left = side.testFlag(Qt::AlignRight)     ? reach
                        : side.testFlag(Qt::AlignHCenter) ? reach / 2
                                                          : 0;
    painter_.drawText(
        QRectF(anchor.x() - left, anchor.y() - style_.text(), reach, 2 * style_.text()),
        static_cast<int>(side | Qt::AlignVCenter), words);
  }

  void draw_grid() {
    const double em = style_.text();
    const auto rule = [&](double value, QLineF line) {
      painter_.setPen(QPen(value == 0 ? style_.muted : style_.grid, style_.line));
      painter_.drawLine(line);
      painter_.setPen(style_.muted);
    };
    const auto label = [](double value) {
      return shown("{:g}", std::abs(value) < 1e-12 ? 0.0 : value).replace(u'-', u'−');
    };
    const bool free = plot_.kind == Plot::Kind::free;
    for (const double tick : x_.ticks((free ? 4 : 2.2) * em)) {
      const double x = place({tick, 0}).x();
      rule(tick, {x, frame_.top(), x, frame_.bottom()});
      text({x, frame_.bottom() + 0.85 * em}, Qt::AlignHCenter, label(plot_.x_falls ? -tick : tick));
    }
    for (const double tick : y_.ticks(2.2 * em)) {
      const double y = place({0, tick}).y();
      rule(tick, {frame_.left(), y, frame_.right(), y});
      text({frame_.left() - 0.4 * em, y}, Qt::AlignRight, label(tick));
    }
    painter_.setPen(QPen(style_.grid, style_.line));
    painter_.setBrush(Qt::NoBrush);
    painter_.drawRect(frame_);

    draw_titles();
  }

  void draw_titles() {
    const double em = style_.text();
    painter_.setPen(style_.muted);
    text({frame_.center().x(), frame_.bottom() + 2.15 * em}, Qt::AlignHCenter,
         shown(plot_.x_label));
    painter_.save();
    painter_.translate(area_.left() + 0.6 * em, frame_.center().y());
    painter_.rotate(-90);
    const double length = painter_.fontMetrics().horizontalAdvance(shown(plot_.y_label));
    if (const double room = frame_.height() + 3 * em; length > room)
      painter_.scale(room / length, 1);
    text({}, Qt::AlignHCenter, shown(plot_.y_label));
    painter_.restore();
    QFont bold = style_.font;
    bold.setBold(true);
    painter_.setFont(bold);
    painter_.setPen(style_.ink);
    text({frame_.left(), area_.top() + 0.8 * em}, Qt::AlignLeft, shown(plot_.title));
    painter_.setFont(style_.font);
  }

  QPen pen_for(Series::Style kind) const {
    switch (kind) {
      case Series::Style::main:
        return {style_.main, 2.2 * style_.line, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin};
      case Series::Style::post:
        return {style_.post, 2.2 * style_.line, Qt::DashLine, Qt::FlatCap, Qt::RoundJoin};
      case Series::Style::other: return {style_.muted, style_.line};
      case Series::Style::guide: return {style_.ink, 1.3 * style_.line, Qt::DotLine};
      case Series::Style::earlier: return {style_.muted, 1.4 * style_.line, Qt::DashLine};
      case Series::Style::band:
      case Series::Style::range:
        return {style_.band.darker(115), 7 * style_.line, Qt::SolidLine, Qt::FlatCap};
    }
    return {};
  }

  /// Without what lies to either side of the frame, and with only the ends and extremes of the
  /// points that share a hairline's width.
  QPolygonF visible_line(std::span<const Point> points) const {
    QPolygonF line;
    const auto side_of = [&](QPointF at) {
      return at.x() < frame_.left() ? -1 : at.x() > frame_.right() ? 1 : 0;
    };
    const auto add = [&](QPointF at, bool is_last) {
      if (line.size() >= 2 && side_of(at) != 0 && side_of(at) == side_of(line.back()) &&
          side_of(at) == side_of(line[line.size() - 2]))
        line.back() = at;
      else if (line.isEmpty() || is_last ||
               (at - line.back()).manhattanLength() >= 1.5 * style_.line)
        line << at;
    };
    const bool is_dense = static_cast<double>(points.size()) > 4 * frame_.width() / style_.line;
    for (auto first = points.begin(); first != points.end();) {
      const double x = place(*first).x();
      const auto end =
          !is_dense ? first + 1 : std::find_if(first + 1, points.end(), [&](Point point) {
            return std::abs(place(point).x() - x) > style_.line;
          });
      const auto [low, high] = std::ranges::minmax_element(first, end, {}, &Point::y);
      add(place(*std::min(low, high)), false);
      add(place(*std::max(low, high)), end == points.end());
      first = end;
    }
    return line;
  }

  QRectF draw_line(std::span<const Point> points, const QPen& pen) {
    const QPolygonF line = visible_line(points);
    painter_.setPen(pen);
    if (painter_.paintEngine()->type() == QPaintEngine::Pdf || pen.style() != Qt::SolidLine) {
      painter_.drawPolyline(line);
    } else {
      // On a screen, separate lines are several times as fast as one wide path.
      QList<QLineF> pieces;
      for (qsizetype i = 1; i < line.size(); ++i) pieces.emplace_back(line[i - 1], line[i]);
      painter_.drawLines(pieces);
    }
    return line.boundingRect();
  }

  /// Upright lines, each with a flag at its top. Returns the room that the flags take.
  std::vector<QRectF> draw_handles(std::vector<QRectF> taken) {
    for (const Handle& handle : plot_.handles) {
      const double x = place({handle.x, 0}).x();
      if (x < frame_.left() - 1 || x > frame_.right() + 1) continue;
      painter_.setPen(QPen(style_.ink, 1.2 * style_.line, Qt::DashLine));
      painter_.drawLine(QLineF(x, frame_.top(), x, frame_.bottom()));
      draw_label(shown(handle.label), {x, frame_.top()}, taken);
    }
    return taken;
  }

  /// As near to `at` as is clear of the curves and of the other labels.
  void draw_label(const QString& label, QPointF at, std::vector<QRectF>& taken) {
    const double em = style_.text();
    const QSizeF size(painter_.fontMetrics().horizontalAdvance(label) + 0.3 * em, 1.3 * em);
    std::vector<QRectF> places;
    for (const double rows : {-1.2, 0.3, -2.2, 1.3, -3.2, 2.3, 3.3, -4.2, 4.3}) {
      for (const double left : {at.x() + 0.4 * em, at.x() - 0.4 * em - size.width()})
        places.emplace_back(QPointF(left, at.y() + rows * size.height()), size);
    }
    const QRectF box = taken.emplace_back(curves_.clearest(places, frame_, taken));
    painter_.setPen(style_.ink);
    painter_.drawText(box, Qt::AlignCenter, label);
  }

  void draw_markers(std::vector<QRectF> taken) {
    const double em = style_.text();
    for (const Marker& marker : plot_.markers) {
      const QPointF at = place(marker.at);
      if (!frame_.adjusted(-em, -em, em, em).contains(at)) continue;
      painter_.setPen(QPen(style_.ink, 1.4 * style_.line));
      painter_.setBrush(style_.paper);
      painter_.drawEllipse(at, 0.3 * em, 0.3 * em);
      if (!marker.label.empty()) draw_label(shown(marker.label).replace(u'_', u' '), at, taken);
    }
  }

  /// Beside the title, or else where the curves leave room. Returns the room that it takes.
  std::vector<QRectF> draw_legend(bool has_free_title_row) {
    const double em = style_.text();
    std::vector<const Series*> named;
    for (const Series& series : plot_.series) {
      if (!series.label.empty() && std::ranges::none_of(named, [&](const Series* other) {
            return other->label == series.label;
          }))
        named.push_back(&series);
    }
    const auto width_of = [&](const Phrase& words) {
      return painter_.fontMetrics().horizontalAdvance(shown(words));
    };
    const auto draw_entry = [&](const Series& series, QPointF right) {
      painter_.setPen(pen_for(series.style));
      painter_.drawLine(QLineF(right.x() - 2.1 * em, right.y(), right.x() - 0.2 * em, right.y()));
      painter_.setPen(style_.ink);
      text({right.x() - 2.5 * em, right.y()}, Qt::AlignRight, shown(series.label));
    };
    double in_a_row = 0;
    double widest = 0;
    for (const Series* series : named) {
      in_a_row += width_of(series->label) + 3.2 * em;
      widest = std::max(widest, width_of(series->label) + 2.7 * em);
    }
    if (has_free_title_row && 1.15 * width_of(plot_.title) + in_a_row < frame_.width()) {
      double right = frame_.right() - in_a_row;
      for (const Series* series : named)
        draw_entry(*series, {right += width_of(series->label) + 3.2 * em, area_.top() + 0.8 * em});
      return {};
    }
    const QSizeF size(widest, 1.3 * em * named.size());
    const QRectF inner =
        frame_.adjusted(0.3 * em, 0.3 * em, -0.3 * em - size.width(), -0.3 * em - size.height());
    std::vector<QRectF> places;
    for (const double across : {1.0, 0.0, 0.5}) {
      for (const double down : {0.0, 1.0, 0.5, 0.25, 0.75})
        places.emplace_back(
            QPointF(inner.left() + across * inner.width(),
                    inner.top() +
                        (plot_.kind == Plot::Kind::volume_time ? 1 - down : down) * inner.height()),
            size);
    }
    const QRectF box = curves_.clearest(places, frame_, {});
    for (double y = box.top() - 0.65 * em; const Series* series : named)
      draw_entry(*series, {box.right(), y += 1.3 * em});
    return {box};
  }

  QPainter& painter_;
  const Plot& plot_;
  const PlotStyle& style_;
  QRectF area_;
  QRectF frame_;
  Axis x_;
  Axis y_;
  Curves curves_;
};

}  // namespace

void draw_plot(QPainter& painter, const QRectF& area, const Plot& plot, const PlotStyle& style,
               std::optional<double> per_litre, const Zoom& zoom) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  Figure(painter, area, plot, style, lay_out(area, plot, style, per_litre, zoom)).draw(!per_litre);
  painter.restore();
}

QRectF draw_trace(QPainter& painter, const QRectF& area, const Plot& plot, const PlotStyle& style,
                  std::span<const Point> points, const Zoom& zoom) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  const QRectF changed =
      Figure(painter, area, plot, style, lay_out(area, plot, style, {}, zoom)).draw_trace(points);
  painter.restore();
  return changed;
}

}  // namespace pftlab
