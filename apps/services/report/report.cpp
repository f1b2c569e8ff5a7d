#include "apps/services/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

void check_pages(const std::vector<std::string>& pages) {
  std::vector<std::string> known{"all", "trends"};
  for (const auto& test : Registry::installed().tests()) known.push_back(test->info().id);
  for (const std::string& page : pages) {
    if (std::ranges::count(known, page) == 0)
      throw InputError(phrase("{} is not a page; use {}", excerpt(page), joined(known)));
  }
}

constexpr double kCurveWidth = 62 * kMm;

/// The curve that its test shows beside it. A table of two stages has no room for one.
std::optional<Plot> curve_beside(const Study& study, const ResultTable& table) {
  for (const Section& section : study.sections) {
    if (table.later || table.rows.empty() || section.info().id != table.rows.front().test ||
        section.stage() != table.stage || !section.info().section.shows_curve)
      continue;
    std::vector<Plot> plots = section.plots();
    std::erase_if(plots, [&](const Plot& plot) {
      return !plot.summary && plot.trial != section.result.best_trial;
    });
    if (plots.empty()) continue;
    plots.back().handles.clear();
    return plots.back();
  }
  return std::nullopt;
}

double height_across(const Document& document, const ResultTable& table, bool has_curve) {
  return std::max(has_curve ? 38 * kMm : 0,
                  table_height(document, table, document.width() - (has_curve ? kCurveWidth : 0)));
}

void draw_across_the_page(Document& document, const Study& study,
                          std::span<const ResultTable> tables, bool cm_h2o) {
  for (const ResultTable& table : tables) {
    const auto curve = curve_beside(study, table);
    const double width = document.width() - (curve ? kCurveWidth : 0);
    const double height = height_across(document, table, curve.has_value());
    document.need(height);
    draw_table(document, {0, document.y()}, width, table, cm_h2o);
    if (curve)
      draw_plot(
          document.painter(),
          {width + 3 * kMm, document.y() + 1.5 * kMm, kCurveWidth - 3 * kMm, height - 1.5 * kMm},
          *curve, document.style());
    document.advance(height);
  }
}

Document::Frame frame_for(const Study& study, const ReportOptions& options) {
  Document::Frame frame{options.letterhead, shown("Pulmonary function report")};
  if (study.interpretation.is_urgent()) frame.stamps << shown("URGENT");
  if (!options.signature) frame.stamps << shown("PRELIMINARY");
  if (options.signature && options.signature->version > 1) frame.stamps << shown("AMENDED");
  if (study.simulated) frame.stamps << shown("SIMULATED");
  QStringList identity{to_qt(study.person.name), to_qt(study.person.id),
                       study.person.test_date ? to_qt(to_string(*study.person.test_date)) : ""};
  identity.removeAll("");
  frame.footer = identity.join(" · ");
  return frame;
}

}  // namespace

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

std::string render_report(const Study& study, const ReportOptions& options) {
  check_pages(options.pages);
  start_headless_qt();
  Document document(frame_for(study, options));
  const bool cm_h2o = options.letterhead.cm_h2o;
  draw_identity(document, study);

  // Static volumes stand beside the curves, and the other tables above or below by their place.
  std::vector<ResultTable> above;
  std::vector<ResultTable> beside;
  std::vector<ResultTable> below;
  for (const ResultTable& table : result_tables(study))
    (table.is_volumes ? beside : table.place < kVolumesPlace ? above : below).push_back(table);
  draw_across_the_page(document, study, above, cm_h2o);
  double reserved = closing_height(document, study, options) + dosing_height(document, study);
  for (const ResultTable& table : below)
    reserved += height_across(document, table, curve_beside(study, table).has_value());
  draw_volumes_and_curves(document, study, beside, document.room() - reserved, cm_h2o);
  draw_across_the_page(document, study, below, cm_h2o);
  draw_dosing(document, study);
  draw_closing(document, study, options);

  const auto wanted = [&](const std::string& page) {
    return std::ranges::count(options.pages, page) + std::ranges::count(options.pages, "all") > 0;
  };
  if (wanted("trends") || !trends_of(study, options).empty())
    draw_trend_page(document, study, options);
  for (const Section& section : study.sections) {
    if (wanted(section.info().id)) draw_trial_pages(document, section, cm_h2o);
  }

  return document.finish();
}

}  // namespace pftlab
