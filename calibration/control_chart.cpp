#include "calibration/control_chart.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/check.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

double centre_of(const Figure& figure) { return (figure.limit.from + figure.limit.to) / 2; }
double deviation_of(const Figure& figure) { return (figure.limit.to - figure.limit.from) / 6; }

bool last_all_beyond(Samples scores, std::size_t count, double bound) {
  if (scores.size() < count) return false;
  return std::ranges::min(scores.last(count)) > bound ||
         std::ranges::max(scores.last(count)) < -bound;
}

}  // namespace

std::vector<Phrase> westgard_warnings(Samples scores) {
  std::vector<Phrase> warnings;
  if (last_all_beyond(scores, 1, 3)) warnings.emplace_back("1-3s: beyond 3 SD");
  if (last_all_beyond(scores, 2, 2))
    warnings.emplace_back("2-2s: twice running beyond 2 SD, a shift");
  if (scores.size() >= 2 && std::abs(scores.back() - scores[scores.size() - 2]) > 4)
    warnings.emplace_back("R-4s: a jump of over 4 SD, poor repeatability");
  if (last_all_beyond(scores, 4, 1))
    warnings.emplace_back("4-1s: four running beyond 1 SD, a drift");
  // These two ask for a size as well, or a precise instrument's trifling bias would trip them.
  if (last_all_beyond(scores, 10, 0.5))
    warnings.emplace_back("10x: ten running on one side, a bias");
  if (scores.size() >= 7) {
    const Samples week = scores.last(7);
    const bool one_way =
        std::ranges::is_sorted(week) || std::ranges::is_sorted(week, std::greater());
    if (one_way && std::abs(week.back() - week.front()) > 1)
      warnings.emplace_back("7T: seven running in one direction, a drift");
  }
  return warnings;
}

std::optional<ControlChart> control_chart(const QualityLog& log, std::string_view check) {
  ControlChart chart;
  std::size_t before_calibration = 0;
  bool is_beyond_own_scatter = false;
  for (const CheckRecord& record : log.checks) {
    const bool resets = record.calibrates &&
                        (record.check == check || sets_gains_of(record.check, find_check(check)));
    if (resets && !chart.values.empty()) {
      chart.calibrations.push_back(record.time);
      before_calibration = chart.values.size();
    }
    // A calibration with steps of its own has other figures than its check.
    const bool has_own_figures = record.settings.has(kMoved) &&
                                 find_check(check).use == Check::Use::both &&
                                 find_check(check).calibration.judge != nullptr;
    if (record.check != check || record.figures.empty() || has_own_figures) continue;
    chart.latest = record.figures.front();
    is_beyond_own_scatter = record.settings.has(kBeyondOwnScatter);
    chart.times.push_back(record.time);
    chart.values.push_back(chart.latest.value);
  }
  if (chart.values.empty()) return std::nullopt;
  std::vector<double> scores(chart.values.size());
  std::ranges::transform(chart.values, scores.begin(), [&](double value) {
    return (value - centre_of(chart.latest)) / deviation_of(chart.latest);
  });
  if (chart.latest.two_sided)
    chart.warnings = westgard_warnings(Samples(scores).subspan(before_calibration));
  if (is_beyond_own_scatter)
    chart.warnings.emplace_back("beyond 3 SD of this control's own results");
  return chart;
}

Plot ControlChart::plot(Phrase title) const {
  Plot chart{
      Plot::Kind::free,
      std::move(title),
      phrase("Days since {}", to_string(times.front()).substr(0, 10)),
      latest.unit.empty() ? latest.name : phrase("{} ({})", latest.name, Phrase(latest.unit)),
      {{}}};
  const auto day_of = [&](Moment time) {
    return (time - times.front()) / std::chrono::duration<double>(std::chrono::days(1));
  };
  for (std::size_t k = 0; k < values.size(); ++k) {
    chart.series[0].points.push_back({day_of(times[k]), values[k]});
    chart.markers.push_back({chart.series[0].points.back(), ""});
  }
  double days = std::max(1.0, day_of(times.back()));
  const Range height = latest.two_sided || latest.limit.from == 0
                           ? latest.limit
                           : Range{latest.limit.from, largest(values)};
  for (const Moment time : calibrations) {
    chart.series.push_back({"Calibrated",
                            Series::Style::earlier,
                            {{day_of(time), height.from}, {day_of(time), height.to}}});
    days = std::max(days, day_of(time));
  }
  const auto level = [&](double value, Series::Style style) {
    chart.series.push_back({"", style, {{0, value}, {days, value}}});
  };
  level(latest.limit.from, Series::Style::post);
  if (latest.two_sided || latest.limit.from == 0) level(latest.limit.to, Series::Style::post);
  for (const int deviations : {-2, -1, 1, 2}) {
    if (latest.two_sided)
      level(centre_of(latest) + deviations * deviation_of(latest), Series::Style::guide);
  }
  return chart;
}

}  // namespace pftlab
