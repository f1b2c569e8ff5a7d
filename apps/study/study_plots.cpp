#include "apps/study/study_plots.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/catalogue.hpp"

namespace pftlab {
namespace {

void mark_predicted(Plot& plot, const Study& study) {
  const bool loop = plot.kind == Plot::Kind::flow_volume;
  const Predicted predicted =
      study.reading.references.predict(loop ? "FVC" : "FEV1", study.person.subject);
  const auto* prediction = std::get_if<Prediction>(&predicted);
  if (prediction == nullptr) return;
  const auto at = [&](double volume_L) { return loop ? Point{volume_L, 0} : Point{1, volume_L}; };
  plot.series.push_back({loop ? "FVC: LLN to predicted" : "FEV1: LLN to predicted",
                         Series::Style::range,
                         {at(prediction->lln), at(prediction->predicted)}});
}

}  // namespace

std::optional<Plot> summary_plot(const Study& study, Plot::Kind kind) {
  std::optional<Plot> merged;
  const bool both = study.section(TestInfo::Role::forced, Phase::pre) != nullptr &&
                    study.section(TestInfo::Role::forced, Phase::post) != nullptr;
  for (const Phase phase : {Phase::pre, Phase::post}) {
    const Section* section = study.section(TestInfo::Role::forced, phase);
    for (Plot& plot : section == nullptr ? std::vector<Plot>() : section->plots()) {
      if (!plot.summary || plot.kind != kind || plot.series.empty()) continue;
      if (both) plot.series.front().label = phase == Phase::pre ? "Before" : "After";
      if (phase == Phase::post) plot.series.front().style = Series::Style::post;
      if (merged)
        merged->series.push_back(plot.series.front());
      else
        merged = std::move(plot);
    }
  }
  if (merged) mark_predicted(*merged, study);
  return merged;
}

Visit visit_of(const Study& study, Date date) {
  return {date, study.person.subject,
          study.pre.values.empty() ? study.post.values : study.pre.values};
}

std::vector<Trend> main_trends(std::span<const Visit> visits, const References& references) {
  std::vector<Trend> trends;
  for (const char* index : {"FEV1", "FVC", "TLC"}) {
    if (Trend trend = trend_of(index, visits, references); trend.change)
      trends.push_back(std::move(trend));
  }
  return trends;
}

Plot trend_plot(const Trend& trend) {
  const IndexInfo info = index_info(trend.index);
  Plot plot{Plot::Kind::free,
            std::string(info.label),
            "Years since " + to_string(trend.points.front().date),
            fmt::format("{} ({})", info.label, info.unit),
            {{}, {"LLN", Series::Style::guide}}};
  for (const TrendPoint& point : trend.points) {
    plot.series[0].points.push_back({point.years, point.value});
    plot.markers.push_back({{point.years, point.value}, format_value(trend.index, point.value)});
    if (point.score) plot.series[1].points.push_back({point.years, point.score->prediction.lln});
  }
  return plot;
}

}  // namespace pftlab
