#include "apps/services/report/plot/bars.hpp"

#include <algorithm>
#include <array>

#include "models/reference/equations.hpp"

namespace pftlab {
namespace {

constexpr Range kShownZ{-5, 3};
constexpr double kRowHeight = 1.75;  // In text heights.

double x_of(const QRectF& area, double z, const PlotStyle& style) {
  const double inset = 0.5 * style.text();
  return area.left() + inset +
         (area.width() - 2 * inset) * (std::clamp(z, kShownZ.from, kShownZ.to) - kShownZ.from) /
             (kShownZ.to - kShownZ.from);
}

/// Off the scale, the mark becomes an arrowhead.
void draw_mark(QPainter& painter, QPointF at, double z, double radius) {
  if (kShownZ.holds(z)) return painter.drawEllipse(at, radius, radius);
  const double tip = z < 0 ? -1.2 * radius : 1.2 * radius;
  painter.drawPolygon(QPolygonF{at + QPointF(tip, 0), at + QPointF(-tip / 2, radius),
                                at + QPointF(-tip / 2, -radius)});
}

}  // namespace

void draw_z_scale(QPainter& painter, const QRectF& area, std::optional<double> z,
                  std::optional<double> post, const PlotStyle& style) {
  const double y = area.center().y();
  const double half = 0.36 * style.text();
  const auto x = [&](double value) { return x_of(area, value, style); };
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.fillRect(QRectF(QPointF(x(-kLimitZ), y - half), QPointF(x(kLimitZ), y + half)),
                   style.band);
  painter.setPen(QPen(style.muted, style.line));
  painter.drawLine(QLineF(x(kShownZ.from), y, x(-kLimitZ), y));
  painter.drawLine(QLineF(x(kLimitZ), y, x(kShownZ.to), y));
  for (const double tick : {-4.0, -2.5, -kLimitZ, 0.0, kLimitZ}) {
    const double reach = tick < -kLimitZ ? half / 2 : half;
    painter.drawLine(QLineF(x(tick), y - reach, x(tick), y + reach));
  }
  if (post) {
    painter.setPen(QPen(style.post, 1.8 * style.line));
    painter.setBrush(style.paper);
    draw_mark(painter, {x(*post), y}, *post, 1.1 * half);
  }
  if (z) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(style.main);
    draw_mark(painter, {x(*z), y}, *z, 0.95 * half);
  }
  painter.restore();
}

void draw_z_labels(QPainter& painter, const QRectF& area, const PlotStyle& style) {
  painter.setFont(style.font);
  painter.setPen(style.muted);
  for (const auto& [z, label] :
       {std::pair(-4.0, "−4"), {-kLimitZ, "LLN"}, {0.0, "0"}, {kLimitZ, "ULN"}}) {
    painter.drawText(QRectF(x_of(area, z, style) - 2 * style.text(), area.top(), 4 * style.text(),
                            area.height()),
                     Qt::AlignCenter, shown(label));
  }
}

double volume_bars_height(std::size_t bars, const PlotStyle& style) {
  return (bars + 1) * kRowHeight * style.text();
}

void draw_volume_bars(QPainter& painter, const QRectF& area, const std::vector<VolumeBar>& bars,
                      const PlotStyle& style) {
  if (bars.empty()) return;
  const double em = style.text();
  painter.save();
  painter.setFont(style.font);
  double label_width = 0;
  for (const VolumeBar& bar : bars)
    label_width = std::max<double>(label_width,
                                   painter.fontMetrics().horizontalAdvance(bar.label) + 0.6 * em);
  const double left = area.left() + label_width;
  const double per_litre =
      (area.right() - left - 2.7 * em) / std::ranges::max(bars, {}, &VolumeBar::tlc_L).tlc_L;
  const std::array fills{style.main, style.band, style.paper};
  const auto box = [&](const QRectF& rectangle, const QColor& fill) {
    painter.setPen(QPen(style.muted, style.line));
    painter.setBrush(fill);
    painter.drawRect(rectangle);
    painter.setPen(style.ink);
  };

  double x = left;
  for (std::size_t k = 0; k < fills.size(); ++k, x += 3.7 * em) {
    box({x, area.top() + 0.45 * em, 0.8 * em, 0.8 * em}, fills.at(k));
    painter.drawText(QRectF(x + 1.1 * em, area.top(), 3 * em, 1.7 * em), Qt::AlignVCenter,
                     QString::fromLatin1(std::array{"RV", "ERV", "IC"}.at(k)));
  }
  painter.drawText(QRectF(area.left(), area.top(), area.width(), 1.7 * em),
                   Qt::AlignVCenter | Qt::AlignRight, QStringLiteral("TLC"));
  QRectF row(area.left(), area.top(), area.width(), kRowHeight * em);
  for (const VolumeBar& bar : bars) {
    row.translate(0, row.height());
    const std::array edges{0.0, bar.rv_L, std::max(bar.rv_L, bar.frc_L), bar.tlc_L};
    for (std::size_t k = 0; k < fills.size(); ++k)
      box({left + edges.at(k) * per_litre, row.top() + 0.25 * em,
           (edges.at(k + 1) - edges.at(k)) * per_litre, row.height() - 0.5 * em},
          fills.at(k));
    painter.drawText(row, Qt::AlignVCenter, bar.label);
    painter.drawText(row, Qt::AlignVCenter | Qt::AlignRight, shown("{:.2f}", bar.tlc_L));
  }
  painter.restore();
}

}  // namespace pftlab
