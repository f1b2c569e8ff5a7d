#include "apps/services/report/plot/bars.hpp"
#include "apps/services/report/plot/plot_layout.hpp"
#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/report/volume_bars.hpp"
#include "apps/services/study/views/study_plots.hpp"

namespace pftlab {
namespace {

constexpr int kFullScale_mm_per_L = 10;  // ATS/ERS 2005, table 2; flow then has 5 mm per L/s.
constexpr int kSmallestScale_mm_per_L = 5;
constexpr double kGutter = 4 * kMm;
constexpr double kNarrowestLeft = 110 * kMm;
constexpr double kNarrowestRight = 64 * kMm;
constexpr double kTallestBeside = 130 * kMm;
constexpr double kTallestBlock = 200 * kMm;

/// The largest whole scale at which the plot fits, down to one that can still be read.
int fitting_scale(const std::optional<Plot>& plot, const PlotStyle& style, QSizeF room) {
  int scale = kFullScale_mm_per_L;
  for (; plot && scale > kSmallestScale_mm_per_L; --scale) {
    const QSizeF size = size_at_scale(*plot, style, scale * kMm);
    if (size.width() <= room.width() && size.height() <= room.height()) break;
  }
  return scale;
}

QSizeF size_of(const std::optional<Plot>& plot, const PlotStyle& style, int scale) {
  return plot ? size_at_scale(*plot, style, scale * kMm) : QSizeF(0, 0);
}

void draw_curve(Document& document, const QRectF& area, const std::optional<Plot>& plot,
                int scale) {
  if (!plot) return;
  draw_plot(document.painter(), area, *plot, document.style(), scale * kMm);
  const QString words =
      plot->kind == Plot::Kind::flow_volume
          ? shown("{} mm/L, {:g} mm per L/s", scale, scale / 2.0)
          : shown("{} mm/L, {:.2g} mm/s", scale,
                  lay_out(area, *plot, document.style(), scale * kMm).x.per_unit / kMm);
  document.line({area.left(), area.top(), area.width() - 1.7 * kMm, 3.8 * kMm}, words,
                {22, false, true}, Qt::AlignRight);
}

}  // namespace

void draw_volumes_and_curves(Document& document, const Study& study,
                             std::span<const ResultTable> tables, double height,
                             const ReportOptions& options) {
  const Layout& layout = options.layout;
  const PlotStyle& style = document.style();
  const auto loop = layout.has(Layout::Picture::flow_volume)
                        ? summary_plot(study, Plot::Kind::flow_volume)
                        : std::nullopt;
  const auto spirogram = layout.has(Layout::Picture::volume_time)
                             ? summary_plot(study, Plot::Kind::volume_time)
                             : std::nullopt;
  const std::vector<VolumeBar> bars =
      layout.has(Layout::Picture::volumes) ? volume_bars(study) : std::vector<VolumeBar>();

  // What cannot share one page with the curves goes before them, across the page.
  const auto total_height = [&] {
    double sum = 0;
    for (const ResultTable& table : tables) sum += table_height(document, table, kNarrowestLeft);
    return sum;
  };
  for (; !tables.empty() &&
         ((!loop && !spirogram && bars.empty()) || total_height() > kTallestBeside);
       tables = tables.subspan(1)) {
    const double own = table_height(document, tables.front(), document.width());
    document.need(own);
    draw_table(document, {0, document.y()}, document.width(), tables.front(), options);
    document.advance(own);
  }
  if (!loop && !spirogram && bars.empty()) return;

  const double gap = 1.5 * kMm;
  const double bars_height = bars.empty() ? 0 : volume_bars_height(bars.size(), style) + gap;

  // What follows would not fit this page even beside the smallest curves, so they need not give
  // way.
  if (std::max(total_height() + size_of(spirogram, style, kSmallestScale_mm_per_L).height(),
               bars_height + size_of(loop, style, kSmallestScale_mm_per_L).height()) +
          gap >
      height)
    height = document.room();
  const int loop_scale = fitting_scale(loop, style,
                                       {document.width() - kNarrowestLeft - kGutter,
                                        std::min(height, kTallestBlock) - bars_height - gap});
  const double right_width = std::max(kNarrowestRight, size_of(loop, style, loop_scale).width());
  const double left_width = document.width() - right_width - kGutter;
  double tables_height = 0;
  for (const ResultTable& table : tables)
    tables_height += table_height(document, table, left_width);
  const int spirogram_scale = fitting_scale(
      spirogram, style, {left_width, std::min(height, kTallestBlock) - tables_height - gap});

  const double needed =
      gap + std::max(tables_height + size_of(spirogram, style, spirogram_scale).height(),
                     bars_height + size_of(loop, style, loop_scale).height());
  document.need(needed);
  const double top = document.y();
  const double bottom = top + needed;
  double y = top;
  for (const ResultTable& table : tables) {
    draw_table(document, {0, y}, left_width, table, options);
    y += table_height(document, table, left_width);
  }
  draw_curve(document, QRectF(QPointF(0, y + gap), QPointF(left_width, bottom)), spirogram,
             spirogram_scale);
  const double left = document.width() - right_width;
  // Beside many tables, the loop's frame would be mostly empty.
  const double loop_bottom =
      std::min(bottom - bars_height, top + gap + 1.5 * size_of(loop, style, loop_scale).height());
  draw_curve(document, QRectF(QPointF(left, top + gap), QPointF(document.width(), loop_bottom)),
             loop, loop_scale);
  draw_volume_bars(document.painter(),
                   {left + kMm, (loop ? loop_bottom : top) + gap, right_width - kMm, bars_height},
                   bars, style);
  document.advance(needed);
}

}  // namespace pftlab
