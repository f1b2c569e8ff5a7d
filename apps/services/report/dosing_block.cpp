#include <algorithm>

#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"

namespace pftlab {
namespace {

constexpr double kStepRow = 3.9 * kMm;
constexpr double kStepsWidth = 92 * kMm;
constexpr double kLeastPlotHeight = 46 * kMm;
constexpr double kDosingHeading = 7 * kMm;

QString remarks_of(const DosingResult& dosing) { return shown(in_turn(dosing.remarks)); }

double steps_height(const DosingResult& dosing) {
  return std::max(dosing.plot ? kLeastPlotHeight : 0, (dosing.steps.size() + 1) * kStepRow);
}

void draw_step(Document& document, double top, const std::array<QString, 4>& cells, Type type) {
  document.line({0, top, 36 * kMm, kStepRow}, cells[0], type);
  document.line({36 * kMm, top, 13 * kMm, kStepRow}, cells[1], type, Qt::AlignRight);
  document.line({49 * kMm, top, 14 * kMm, kStepRow}, cells[2], type, Qt::AlignRight);
  document.line({68 * kMm, top, kStepsWidth - 68 * kMm, kStepRow}, cells[3], kSmall);
}

}  // namespace

double dosing_height(const Document& document, const Study& study) {
  if (!study.dosing) return 0;
  const DosingResult& dosing = *study.dosing;
  return kDosingHeading + steps_height(dosing) + kMm +
         document.height_of(shown(dosing.outcome), document.width(), kStrong) +
         document.height_of(remarks_of(dosing), document.width(), kSmall);
}

void draw_dosing(Document& document, const Study& study) {
  if (!study.dosing) return;
  const DosingResult& dosing = *study.dosing;
  document.need(dosing_height(document, study));
  document.heading(dosing.title, dosing.standard);
  document.paragraph(shown(dosing.outcome), kStrong);

  const bool is_timed = std::ranges::any_of(
      dosing.steps, [](const DosingResult::Step& step) { return !step.times.empty(); });
  double top = document.y();
  draw_step(document, top, {"", "FEV1 (L)", shown("Fall (%)"), shown(is_timed ? "Blows at" : "")},
            kSmall);
  for (const DosingResult::Step& step : dosing.steps) {
    top += kStepRow;
    document.rule(0, kStepsWidth, top);
    draw_step(document, top,
              {shown(step.label), step.fev1_L ? NumberText::fixed(*step.fev1_L, 2) : "–",
               step.fall_pct ? NumberText::fixed(*step.fall_pct, 1) : "", shown(step.times)},
              kBody);
  }
  if (const double left = kStepsWidth + 4 * kMm; dosing.plot)
    draw_plot(document.painter(),
              {left, document.y(), document.width() - left, steps_height(dosing)}, *dosing.plot,
              document.style(), std::nullopt);
  document.advance(steps_height(dosing) + kMm);
  document.paragraph(remarks_of(dosing), kSmall);
}

}  // namespace pftlab
