#pragma once

#include <span>

#include "models/reference/references.hpp"
#include "models/signal/values.hpp"

namespace pftlab {

/// One study, with the subject as they were that day.
struct Visit {
  Date date;
  Subject subject;
  Values values;
  int study = 0;                   ///< Its number, if it is stored.
  std::string method;              ///< Of its static volumes, such as `box`. Empty if not known.
  std::vector<std::string> typed;  ///< The indices whose values were typed.
  Values after;                    ///< A bronchodilator.
  bool is_unsigned = false;
};

struct TrendPoint {
  Date date;
  double years = 0;  ///< Since the first point.
  double value = 0;
  std::optional<Score> score;
  std::string method;  ///< Only for an index that depends on it.
  bool typed = false;
};

/// One index over the visits, all under the same equations.
struct Trend {
  std::string index;
  std::vector<TrendPoint> points;  ///< Oldest first.

  bool after = false;  ///< A bronchodilator.
                       // Each needs two points by one method, and is since the last such one.
  std::optional<Date> since;
  std::optional<double> change;
  std::optional<double> change_in_z;
  std::optional<double> change_score;  ///< For FEV1 in children; normal within 1.96.

  // Need three visits over at least a year.
  std::optional<double> per_year;
  std::optional<double> per_year_margin;  ///< Half its 95 % interval.
};

/// Of the values before a bronchodilator, or of those after it if fewer than two visits have them.
Trend trend_of(std::string_view index, std::span<const Visit> visits, const References& references);

/// A drug changes these. Any other index may be compared across the two stages.
bool depends_on_stage(std::string_view index);
bool depends_on_method(std::string_view index);
/// Of an index or a view, in that stage or in one that is as good.
std::optional<double> value_at(const Visit& visit, std::string_view index, bool after);

/// FEV1 in multiples of the least that adults survive with (ERS/ATS 2022). Nothing for children.
std::optional<double> fev1_quotient(double fev1_L, const Subject& subject);

/// ERS/ATS 2022. Nothing once the correlation reaches 1, from about age 18.
std::optional<double> change_score(double first_z, double second_z, double first_age_y,
                                   double years_between);

/// A sentence for each thing that the trend shows.
std::vector<Phrase> describe(const Trend& trend);

}  // namespace pftlab
