#include "models/interpretation/trend.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/draft_rules.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

/// Those that can be compared with the last, which is among them.
std::vector<std::size_t> comparable(const std::vector<TrendPoint>& points) {
  std::vector<std::size_t> places;
  const std::string& last = points.back().method;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (last.empty() || points[k].method.empty() || points[k].method == last) places.push_back(k);
  }
  return places;
}

void fit_decline(Trend& trend, const std::vector<std::size_t>& places) {
  if (places.size() < 3 || trend.points.back().years - trend.points[places.front()].years < 1)
    return;
  std::vector<double> years;
  std::vector<double> values;
  for (const std::size_t place : places) {
    years.push_back(trend.points[place].years);
    values.push_back(trend.points[place].value);
  }
  const Line line = fit_line(years, values);
  trend.per_year = line.slope;
  trend.per_year_margin = t_95(years.size() - 2) * line.slope_error;
}

}  // namespace

bool depends_on_method(std::string_view index) {
  return index == "TLC" || index == "FRC" || index == "RV" || index.ends_with("_TLC");
}

bool depends_on_stage(std::string_view index) {
  return index.starts_with("FE") || index.ends_with("VC") || index == "PEF";
}

std::optional<double> value_at(const Visit& visit, std::string_view index, bool after) {
  const auto own = value_of(after ? visit.after : visit.values, index);
  return own || depends_on_stage(index) ? own : value_of(after ? visit.values : visit.after, index);
}

std::optional<double> fev1_quotient(double fev1_L, const Subject& subject) {
  if (!subject.sex || subject.age_y < kAdultAge_y) return std::nullopt;
  return fev1_L / (subject.sex == Sex::male ? 0.5 : 0.4);
}

std::optional<double> change_score(double first_z, double second_z, double first_age_y,
                                   double years_between) {
  const double r = 0.642 - 0.04 * years_between + 0.020 * first_age_y;
  if (std::abs(r) >= 1 || first_age_y >= kAdultAge_y) return std::nullopt;
  return (second_z - r * first_z) / std::sqrt(1 - r * r);
}

Trend trend_of(std::string_view index, std::span<const Visit> visits,
               const References& references) {
  const auto count = [&](bool after) {
    return std::ranges::count_if(
        visits, [&](const Visit& one) { return value_at(one, index, after).has_value(); });
  };
  const bool after =
      count(true) > 1 && (count(false) < 2 || !value_at(visits.back(), index, false));
  std::vector<const Visit*> measured;
  for (const Visit& visit : visits) {
    if (value_at(visit, index, after)) measured.push_back(&visit);
  }
  std::ranges::stable_sort(measured, {}, &Visit::date);
  Trend trend{.index = std::string(index), .after = after};
  for (const Visit* visit : measured) {
    const double value = *value_at(*visit, index, after);
    trend.points.push_back({visit->date, age_between(measured.front()->date, visit->date), value,
                            references.score(index, value, visit->subject, visit->method),
                            depends_on_method(index) ? visit->method : "",
                            std::ranges::count(visit->typed, index) +
                                    std::ranges::count(visit->typed, index_info(index).view_of) >
                                0});
  }
  if (measured.empty()) return trend;
  const std::vector<std::size_t> places = comparable(trend.points);
  if (places.size() < 2) return trend;
  const std::size_t previous = places[places.size() - 2];
  const TrendPoint& last = trend.points.back();
  const TrendPoint& before = trend.points[previous];
  trend.since = before.date;
  trend.change = last.value - before.value;
  if (last.score && before.score && last.score->prediction.has_z()) {
    trend.change_in_z = last.score->z - before.score->z;
    if (index == "FEV1")
      trend.change_score =
          change_score(before.score->z, last.score->z, *measured[previous]->subject.age_y,
                       last.years - before.years);
  }
  fit_decline(trend, places);
  return trend;
}

std::vector<Phrase> describe(const Trend& trend) {
  std::vector<Phrase> sentences;
  const IndexInfo info = index_info(trend.index);
  if (!trend.change && trend.points.size() > 1)
    sentences.push_back(phrase(
        "{} was measured by {} before and by {} now, so no change is claimed.", Phrase(info.label),
        Phrase(trend.points[trend.points.size() - 2].method), Phrase(trend.points.back().method)));
  if (!trend.change) return sentences;
  const std::string unit = info.unit.empty() ? "" : fmt::format(" {}", info.unit);
  const Phrase in_z = trend.change_in_z ? phrase(" ({:+.2f} in z)",
                                                 std::round(100 * *trend.change_in_z) / 100 + 0.0)
                                        : "";
  const Date since = trend.since.value_or(trend.points.front().date);
  const bool is_typed = std::ranges::any_of(
      trend.points, [&](const TrendPoint& point) { return point.typed && point.date >= since; });
  sentences.push_back(phrase("{} {}{}{} since {}{}.", Phrase(info.label),
                             fmt::format("{:+.{}f}", *trend.change, info.decimals), unit, in_z,
                             to_string(since), is_typed ? ", with a typed value" : ""));
  if (trend.change_score) {
    sentences.push_back(
        phrase("Its change score of {:+.2f} is {} the normal range.", *trend.change_score,
               std::abs(*trend.change_score) <= rule::kNormalChangeScore ? "within" : "outside"));
  }
  if (trend.per_year) {
    sentences.push_back(
        phrase("Over {} visits it changes by {:+.3f}{} a year (95 % interval {:+.3f} to {:+.3f}).",
               comparable(trend.points).size(), *trend.per_year, unit,
               *trend.per_year - *trend.per_year_margin, *trend.per_year + *trend.per_year_margin));
  }
  return sentences;
}

}  // namespace pftlab
