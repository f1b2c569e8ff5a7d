#include "apps/services/study/views/study_plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kUsualPeakPerFev1 = 2.2;  // For those whom no equation gives a PEF.
constexpr double kPredictedBlow_s = 6;

/// Flow that rises to its peak, and then falls as a power of what is left.
struct HealthyBlow {
  double fvc_L = 0;
  double peak_L_s = 0;
  double sag = 1;

  double flow_L_s(double expired_L) const {
    constexpr double kShareAtPeak = 0.12;
    const double share = expired_L / fvc_L;
    return peak_L_s * (share < kShareAtPeak
                           ? std::sqrt(std::max(share / kShareAtPeak, 0.1))
                           : std::pow(std::max(0.0, 1 - share) / (1 - kShareAtPeak), sag));
  }

  /// Time and volume.
  std::vector<Point> volumes(double until_s) const {
    std::vector<Point> points{{0, 0}};
    while (points.back().x < until_s - 1e-6) {
      const auto [time_s, volume_L] = points.back();
      const double step_s = time_s < 0.999 ? 0.005 : 0.05;
      points.push_back({time_s + step_s, std::min(fvc_L, volume_L + step_s * flow_L_s(volume_L))});
    }
    return points;
  }

  void fit(double fev1_L) {
    Range sags{0.3, 5};
    for (int halving = 0; halving < 16; ++halving) {
      sag = (sags.from + sags.to) / 2;
      (volumes(1).back().y > fev1_L ? sags.from : sags.to) = sag;
    }
  }
};

/// The one whose curves are drawn over the baseline's: the dose that lowered FEV1 most, the
/// bronchodilator, or else the last.
std::optional<Stage> compared_stage(const Study& study) {
  const MeasuredStage* provoked = nullptr;
  for (const MeasuredStage& one : study.stages) {
    const auto fev1_L = one.measured.values.find("FEV1");
    if (one.stage.phase == Phase::dosed && one.stage.dose_ug != 0.0 && fev1_L &&
        (provoked == nullptr || *fev1_L < provoked->measured.values.at("FEV1")))
      provoked = &one;
  }
  if (provoked != nullptr) return provoked->stage;
  if (study.section(TestInfo::Role::forced, study.main.after) != nullptr) return study.main.after;
  std::optional<Stage> last;
  for (const Section& section : study.sections) {
    if (section.info().role == TestInfo::Role::forced && section.stage() != study.main.before)
      last = section.stage();
  }
  return last;
}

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
  const Section* first = study.section(TestInfo::Role::forced, study.main.before);
  const Section* second = study.section(TestInfo::Role::forced, compared_stage(study));
  for (const Section* section : {first, second}) {
    for (Plot& plot : section == nullptr ? std::vector<Plot>() : section->plots()) {
      if (!plot.summary || plot.kind != kind || plot.series.empty()) continue;
      if (first != nullptr && second != nullptr)
        plot.series.front().label =
            section == first                        ? first_heading(first->stage(), second->stage())
            : second->stage().phase == Phase::dosed ? second->stage().title().capitalised()
                                                    : second->stage().heading();
      if (section == second) plot.series.front().style = Series::Style::post;
      if (merged)
        merged->series.push_back(plot.series.front());
      else
        merged = std::move(plot);
    }
  }
  if (merged) mark_predicted(*merged, study);
  return merged;
}

std::optional<Series> predicted_curve(const Study& study, Plot::Kind kind) {
  const Values predicted =
      study.reading.references.predicted_values({"FEV1", "FVC", "PEF"}, study.person.subject);
  if (!predicted.has("FEV1") || predicted.find("FVC") <= predicted.find("FEV1"))
    return std::nullopt;
  HealthyBlow blow{predicted.at("FVC"),
                   predicted.find("PEF").value_or(kUsualPeakPerFev1 * predicted.at("FEV1"))};
  blow.fit(predicted.at("FEV1"));
  Series curve{"Predicted", Series::Style::guide};
  for (const Point& point : blow.volumes(kPredictedBlow_s))
    curve.points.push_back(kind == Plot::Kind::flow_volume ? Point{point.y, blow.flow_L_s(point.y)}
                                                           : point);
  if (kind == Plot::Kind::flow_volume) curve.points.front().y = 0;
  return curve;
}

std::optional<Plot> loops_at_lung_volume(const Study& study) {
  std::optional<Plot> plot = summary_plot(study, Plot::Kind::flow_volume);
  if (!plot) return plot;
  std::erase_if(plot->series,
                [](const Series& series) { return series.style == Series::Style::range; });
  auto predicted = predicted_curve(study, Plot::Kind::flow_volume);
  const auto pre_L = study.before().values.find("TLC");
  const auto post_L = study.measured(compared_stage(study)).values.find("TLC");
  if (pre_L || post_L) {
    plot->x_falls = true;
    plot->x_label = "Lung volume (L)";
    for (Series& series : plot->series) {
      const bool own_post = !pre_L || (post_L && series.style == Series::Style::post);
      series.points = shifted(std::move(series.points), {own_post ? *post_L : *pre_L, 0});
    }
    const auto predicted_L =
        study.reading.references.predicted_values({"TLC"}, study.person.subject).find("TLC");
    if (predicted && predicted_L)
      predicted->points = shifted(std::move(predicted->points), {*predicted_L, 0});
    else
      predicted.reset();
  }
  if (predicted) plot->series.push_back(std::move(*predicted));
  return plot;
}

Visit visit_of(const Study& study, Date date) {
  Visit visit{date, study.person.subject, study.before().values};
  if (!was_provoked(study)) visit.after = study.after().values;
  // A test that was made only in the wait is followed with those that were made at baseline.
  for (const Section& section : study.sections) {
    if (section.info().role != TestInfo::Role::other || !was_made_in_the_wait(section) ||
        study.section(*section.test, study.main.before) != nullptr)
      continue;
    for (const auto& [index, value] : section.result.values) {
      if (visit.values.has(index) || visit.after.find(index) != value) continue;
      visit.values.set(index, value);
      visit.after.erase(index);
    }
  }
  visit.typed =
      typed_in(study, study.before().values.empty() ? study.main.after : study.main.before);
  if (study.dosing) {
    for (const std::string& index : study.dosing->trends)
      visit.values.set(index, study.dosing->values.find(index));
  }
  for (const Section& section : study.sections) {
    const auto leads = [&](const char* index) {
      const auto value = value_at(visit, index, false);
      return value && section.result.values.find(index) == value;
    };
    if (section.info().role == TestInfo::Role::volumes && (leads("TLC") || leads("FRC")))
      visit.method = naming_of(section.info()).name;
  }
  return visit;
}

std::vector<Trend> main_trends(const Study& study, std::span<const Visit> visits) {
  std::vector<std::string> indices;
  const auto follow = [&](const TestInfo& test) {
    for (const std::string& index : section_of(test).trends) add_once(indices, index);
  };
  for (const auto& test : Registry::installed().tests()) follow(test->info());
  for (const Section& section : study.sections) follow(section.info());
  for (const IndexInfo& index : index_catalogue()) {
    const bool repeats_fvc = index.id == "VC" && study.baseline().values.has("FVC");
    if (index.real_change > 0 && index.view_of.empty() && !repeats_fvc) add_once(indices, index.id);
  }
  if (study.dosing) std::ranges::copy(study.dosing->trends, std::back_inserter(indices));
  for (const Section& section : study.sections) {
    for (std::string& index : indices) index = shown_as(index, section.result.units);
  }
  std::vector<Trend> trends;
  for (const std::string& index : indices) {
    if (Trend trend = trend_of(index, visits, study.reading.references); trend.points.size() > 1)
      trends.push_back(std::move(trend));
  }
  return trends;
}

Plot trend_plot(const Trend& trend) {
  const IndexInfo info = index_info(trend.index);
  const bool is_bad_when_high = info.abnormal == Abnormal::high;
  Plot plot{
      Plot::Kind::free,
      phrase(trend.after ? "{} after bronchodilator" : "{}", Phrase(info.label)),
      phrase("Years since {}", to_string(trend.points.front().date)),
      info.unit.empty() ? std::string(info.label) : fmt::format("{} ({})", info.label, info.unit),
      {{}, {is_bad_when_high ? "ULN" : "LLN", Series::Style::guide}, {"", Series::Style::band}}};
  std::vector<Point>& band = plot.series[2].points;
  for (const TrendPoint& point : trend.points) {
    // No line joins two methods.
    if (point.method.empty() || point.method == trend.points.back().method)
      plot.series[0].points.push_back({point.years, point.value});
    plot.markers.push_back(
        {{point.years, point.value},
         in_turn({in_turn({Phrase::verbatim(format_value(trend.index, point.value)),
                           point.typed ? "†" : ""},
                          ""),
                  point.method})});
    if (!point.score) continue;
    const Prediction& normal = point.score->prediction;
    plot.series[1].points.push_back({point.years, is_bad_when_high ? normal.uln : normal.lln});
    if (normal.has_z())
      band.insert(band.begin() + std::ssize(band) / 2,
                  {{point.years, normal.lln}, {point.years, normal.uln}});
  }
  return plot;
}

}  // namespace pftlab
