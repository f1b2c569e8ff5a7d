#include <set>
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/qt_text.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {

namespace {

constexpr double kVisitRow = 4.2 * kMm;

std::vector<Trend> trends_of(const Study& study, const ReportOptions& options) {
  if (options.earlier.empty() || !study.person.test_date) return {};
  std::vector<Visit> visits = options.earlier;
  visits.push_back(visit_of(study, *study.person.test_date));
  std::vector<Trend> trends = main_trends(study, visits);
  std::erase_if(trends, [&](const Trend& trend) {
    return !value_at(visits.back(), trend.index, trend.after);
  });
  return trends;
}

/// The latest visits side by side, each value with its share of predicted.
void draw_visits(Document& document, const std::vector<Trend>& trends, NumberText numbers,
                 std::size_t most) {
  constexpr double kLabel = 48 * kMm;
  std::set<Date> dates;
  for (const Trend& trend : trends) {
    for (const TrendPoint& point : trend.points) dates.insert(point.date);
  }
  while (dates.size() > most) dates.erase(dates.begin());
  const double width = (document.width() - kLabel) / std::max<std::size_t>(most, 6);
  const auto cell = [&](Date date) {
    return QRectF(kLabel + width * std::distance(dates.begin(), dates.find(date)), document.y(),
                  width, kVisitRow);
  };
  for (const Date date : dates)
    document.line(cell(date), figure(to_string(date)), kSmall, Qt::AlignRight);
  document.advance(kVisitRow);
  for (const Trend& trend : trends) {
    document.need(kVisitRow);
    document.rule(0, document.width(), document.y());
    const Phrase name =
        phrase(trend.after ? "{} after bronchodilator" : "{}", label_of_index(trend.index));
    document.line({0, document.y(), kLabel, kVisitRow},
                  shown("{}, {}", name, numbers.unit(trend.index).toStdString()));
    for (const TrendPoint& point : trend.points) {
      if (!dates.contains(point.date)) continue;
      const ResultRow row{trend.index,
                          "",
                          {},
                          {},
                          point.score ? std::optional(point.score->prediction) : std::nullopt};
      const bool has_percent = row.percent(point.value).has_value();
      const QString share =
          has_percent ? " (" + NumberText::fixed(point.score->percent(), 0) + " %)" : "";
      document.line(cell(point.date),
                    numbers.value(trend.index, point.value) + (point.typed ? "†" : "") + share,
                    row.is_abnormal(point.value) ? kStrong : kBody, Qt::AlignRight);
    }
    document.advance(kVisitRow);
  }
  document.paragraph(
      shown("In brackets is the share of predicted. Bold is abnormal, and † is typed."), kSmall);
  document.advance(kMm);
}

}  // namespace

void draw_over_time(Document& document, const Study& study, const ReportOptions& options,
                    std::span<const Layout::Part> parts, bool asked_for) {
  const std::vector<Trend> trends = trends_of(study, options);
  const auto fev1_L = study.before().values.find("FEV1");
  const auto quotient = fev1_L ? fev1_quotient(*fev1_L, study.person.subject) : std::nullopt;
  if (trends.empty() && !(asked_for && quotient)) return;

  document.need(trends.empty()                         ? 0
                : parts.back() == Layout::Part::trends ? 90 * kMm
                                                       : 20 * kMm + trends.size() * kVisitRow);
  document.heading("Over time", "Every visit under today's equations");
  for (const Layout::Part part : parts) {
    if (part == Layout::Part::trends) {
      std::vector<Plot> plots;
      std::ranges::transform(trends, std::back_inserter(plots), trend_plot);
      draw_plot_rows(document, plots, plots.size() == 3 || plots.size() > 4 ? 3 : 2);
      continue;
    }
    if (trends.empty())
      document.paragraph(shown("No earlier visit is known."));
    else
      draw_visits(document, trends, {options.letterhead.cm_h2o}, options.layout.earlier_visits + 1);
    for (const Trend& trend : trends) document.paragraph(shown(in_turn(describe(trend))), kSmall);
    if (quotient)
      document.paragraph(shown("FEV1Q is {:.1f}: FEV1 in multiples of the lowest value that is "
                               "seen in adults (ERS/ATS 2022).",
                               *quotient),
                         kSmall);
    document.advance(2 * kMm);
  }
}

}  // namespace pftlab
