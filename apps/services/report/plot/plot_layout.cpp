#include "apps/services/report/plot/plot_layout.hpp"

#include <algorithm>
#include <cmath>

namespace pftlab {
namespace {

constexpr double kLowestOnLogScale = 1e-6;
constexpr double kLeastRoom_s = 7.5;  // In litres' worth of room, however long the blow.

Extent data_extent(const Plot& plot) {
  std::optional<Extent> extent = plot.least;
  const auto include = [&](Point point) {
    const auto [x, y] = point;
    if (!extent) extent = {{x, x}, {y, y}};
    extent->x = {std::min(extent->x.from, x), std::max(extent->x.to, x)};
    extent->y = {std::min(extent->y.from, y), std::max(extent->y.to, y)};
  };
  for (const Series& series : plot.series) std::ranges::for_each(series.points, include);
  if (plot.kind == Plot::Kind::free) std::ranges::for_each(plot.markers, include, &Marker::at);
  return extent.value_or(Extent{});
}

Range padded(Range range, double share) {
  const double pad = range.to > range.from ? share * (range.to - range.from) : 0.5;
  return {range.from - pad, range.to + pad};
}

Extent shown_extent(const Plot& plot) {
  const auto [x, y] = data_extent(plot);
  if (plot.kind == Plot::Kind::flow_volume)
    return {
        rounded_out(plot.x_falls ? Range{x.from - 0.1, x.to + 0.1}
                                 : Range{std::min(0.0, x.from + 0.03), std::max(1.0, x.to + 0.1)},
                    0.5),
        rounded_out({std::min(0.0, y.from + 0.05), std::max(2.0, y.to + 0.2)}, 1)};
  if (plot.kind == Plot::Kind::volume_time)
    return {{-0.5, std::max(3.0, std::ceil(x.to))},
            rounded_out({0, std::max(1.0, y.to + 0.15)}, 0.5)};
  if (plot.y_log) {
    const double lowest = std::max(kLowestOnLogScale, plot.least ? plot.least->y.from : y.from);
    return {padded(x, 0.02), {lowest, std::max(10 * lowest, y.to)}};
  }
  if (plot.x_log)
    return {{std::max(kLowestOnLogScale, x.from) / 1.3, std::max(kLowestOnLogScale, x.to) * 1.3},
            padded(y, 0.12)};
  return {padded(x, plot.markers.empty() ? 0.01 : 0.06),
          padded(y, plot.markers.empty() ? 0.05 : 0.12)};
}

QMarginsF margins(const PlotStyle& style) {
  return {3.9 * style.text(), 1.9 * style.text(), 0.7 * style.text(), 2.9 * style.text()};
}

/// In litres' worth of room.
QSizeF least_size(const Plot& plot, const Extent& extent) {
  const double height = extent.y.to - extent.y.from;
  if (plot.kind == Plot::Kind::flow_volume) return {extent.x.to - extent.x.from, height / 2};
  return {std::min(extent.x.to, kLeastRoom_s) - extent.x.from, height};
}

void keep_aspect(PlotLayout& layout, const Plot& plot, QSizeF least,
                 std::optional<double> per_litre) {
  const double scale = per_litre.value_or(
      std::min(layout.frame.width() / least.width(), layout.frame.height() / least.height()));
  const bool loop = plot.kind == Plot::Kind::flow_volume;
  layout.x.per_unit = scale;
  layout.y.per_unit = loop ? scale / 2 : scale;
  const double room = layout.frame.width() / scale + layout.x.range.from;
  if (layout.x.range.to > room + 1e-6 && !loop) {
    layout.x.per_unit = layout.frame.width() / (layout.x.range.to - layout.x.range.from);
  } else if (plot.x_falls && room > 0) {
    layout.x.range = {layout.x.range.from - room, 0};
  } else {
    layout.x.range.to = room;
  }
  const double spare =
      layout.frame.height() / layout.y.per_unit - (layout.y.range.to - layout.y.range.from);
  const double below = loop ? spare / 2 : 0;
  layout.y.range = {layout.y.range.from - below, layout.y.range.to + spare - below};
}

}  // namespace

PlotLayout lay_out(const QRectF& area, const Plot& plot, const PlotStyle& style,
                   std::optional<double> per_litre, const Zoom& zoom) {
  PlotLayout layout{area.marginsRemoved(margins(style))};
  const Extent extent = shown_extent(plot);
  layout.x = {extent.x, layout.frame.width() / (extent.x.to - extent.x.from)};
  layout.y = {extent.y, layout.frame.height() / (extent.y.to - extent.y.from)};
  if (plot.x_log)
    layout.x = {.range = extent.x,
                .per_unit = layout.frame.width() / std::log10(extent.x.to / extent.x.from),
                .logarithmic = true};
  if (plot.y_log)
    layout.y = {.range = extent.y,
                .per_unit = layout.frame.height() / std::log10(extent.y.to / extent.y.from),
                .logarithmic = true};
  if (plot.kind == Plot::Kind::flow_volume || (plot.kind == Plot::Kind::volume_time && per_litre))
    keep_aspect(layout, plot, least_size(plot, extent), per_litre);
  layout.x = layout.x.part(zoom.x);
  layout.y = layout.y.part(zoom.y);
  return layout;
}

QSizeF size_at_scale(const Plot& plot, const PlotStyle& style, double per_litre) {
  return (least_size(plot, shown_extent(plot)) * per_litre).grownBy(margins(style));
}

}  // namespace pftlab
