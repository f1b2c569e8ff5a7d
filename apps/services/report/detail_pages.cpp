#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "models/physiology/gas.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/record_findings.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kTrialRow = 4.2 * kMm;
constexpr double kPlotGutter = 3 * kMm;
constexpr double kFreePlotHeight = 56 * kMm;
constexpr double kFullScale = 10 * kMm;

void draw_cells(Document& document, const Section& section, const QString& first,
                const std::function<QString(const std::string&)>& cell, const QString& last,
                Type type) {
  document.need(kTrialRow);
  const auto indices = shown_indices(section.info(), section.result);
  const double width = std::min(20 * kMm, (document.width() - 62 * kMm) / indices.size());
  QRectF box(0, document.y(), 14 * kMm, kTrialRow);
  document.line(box, first, type);
  for (const std::string& index : indices) {
    box = {box.right(), box.top(), width, kTrialRow};
    document.line(box.adjusted(kMm, 0, 0, 0), cell(index), type, Qt::AlignRight);
  }
  document.line(
      QRectF(QPointF(box.right() + 4 * kMm, box.top()), QPointF(document.width(), box.bottom())),
      last, type);
  document.advance(kTrialRow);
}

void draw_trials(Document& document, const Section& section, NumberText numbers) {
  const TestResult& result = section.result;
  draw_cells(
      document, section, shown("Trial"),
      [](const std::string& index) { return shown(index_info(index).label); }, shown("Verdict"),
      kSmall);
  draw_cells(
      document, section, "", [&](const std::string& index) { return numbers.unit(index); }, "",
      kSmall);
  for (std::size_t k = 0; k < result.trials.size(); ++k) {
    const Trial& trial = result.trials[k];
    std::vector<Phrase> verdicts;
    verdicts.reserve(trial.verdicts.size());
    for (const Verdict& verdict : trial.verdicts)
      verdicts.push_back(phrase(verdict.overrule ? "{} {} (overruled)" : "{} {}", verdict.index,
                                Phrase(to_string(verdict.status()))));
    document.rule(0, document.width(), document.y());
    draw_cells(
        document, section, QString::number(k + 1),
        [&](const std::string& index) {
          return numbers.value(index, value_of(trial.values, index));
        },
        shown(in_turn(verdicts, ", ")), kBody);
    // A reader is told what was seen. How to coach it is for the technician.
    for (const Finding& finding : trial.findings) {
      const QString words =
          shown("At {:.1f} s: {}", finding.time_s, finding.advice.without_asides());
      const bool is_whole = is_for_the_record(finding) || finding.id == "interrupted";
      document.paragraph(is_whole ? words : words.section(':', 0, 1), kSmall);
    }
  }
  document.rule(0, document.width(), document.y(), true);
  draw_cells(
      document, section, shown("Reported"),
      [&](const std::string& index) {
        return numbers.value(index, value_of(result.values, index));
      },
      "", kStrong);
  document.paragraph(shown(in_turn(result.notes).without_asides()), kSmall);
  document.advance(2 * kMm);
}

void convert_pressures(Plot& plot) {
  if (plot.y_label.values.empty() || plot.y_label.values.back().source != "kPa") return;
  plot.y_label.values.back().source = "cmH2O";
  for (Series& series : plot.series) {
    for (Point& point : series.points) point.y *= kCmH2OPerKPa;
  }
  for (Marker& marker : plot.markers) marker.at.y *= kCmH2OPerKPa;
}

}  // namespace

/// Curves with a standard's scale stand two to a row, at full scale; others up to three.
void draw_plot_rows(Document& document, const std::vector<Plot>& plots, std::size_t per_row) {
  for (std::size_t first = 0; first < plots.size(); first += per_row) {
    const auto row = std::span(plots).subspan(first, std::min(per_row, plots.size() - first));
    const bool scaled = row.front().kind != Plot::Kind::free;
    double height = kFreePlotHeight;
    for (const Plot& plot : scaled ? row : row.first(0))
      height = std::max(height, size_at_scale(plot, document.style(), kFullScale).height());
    document.need(height);
    double left = 0;
    for (const Plot& plot : row) {
      const double even = (document.width() - kPlotGutter * (per_row - 1)) / per_row;
      const double width =
          !scaled ? even
          : left == 0
              ? std::max(60 * kMm, size_at_scale(plot, document.style(), kFullScale).width())
              : document.width() - left;
      const bool fits =
          scaled && size_at_scale(plot, document.style(), kFullScale).width() <= width;
      draw_plot(document.painter(), {left, document.y(), width, height}, plot, document.style(),
                fits ? std::optional(kFullScale) : std::nullopt);
      left += width + kPlotGutter;
    }
    document.advance(height + kPlotGutter);
  }
}

void draw_trial_pages(Document& document, const Section& section, bool cm_h2o) {
  document.need(130 * kMm);
  document.heading(section.title(), section.standard_title());
  draw_trials(document, section, {cm_h2o});
  std::vector<Plot> plots = section.plots();
  std::erase_if(plots, [](const Plot& plot) { return plot.summary; });
  if (cm_h2o) std::ranges::for_each(plots, convert_pressures);
  draw_plot_rows(document, plots, plots.size() == 3 * section.result.trials.size() ? 3 : 2);
}

}  // namespace pftlab
