#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "models/reference/gli_tables.hpp"
#include "models/reference/published.hpp"
#include "models/signal/fit.hpp"

namespace pftlab {
namespace {

constexpr double kAgeStep_y = 0.25;
constexpr std::array<std::string_view, 4> kGroups{"africanamerican", "neasian", "seasian",
                                                  "othermixed"};

/// GLI prescribes linear interpolation between quarter years, so the splines are read only there.
Signal quarter_year_table(std::string_view set, const GliCoefficients& row, char parameter) {
  const auto steps = static_cast<std::size_t>((row.ages.to - row.ages.from) / kAgeStep_y);
  Signal table{std::vector<double>(steps + 1), kAgeStep_y};
  for (const GliCurve& curve : gli_curves()) {
    if (curve.set != set || curve.index != row.index || curve.sex != row.sex ||
        curve.parameter != parameter)
      continue;
    for (std::size_t i = 0; i <= steps; ++i)
      table.samples[i] = curve.at(row.ages.from + table.time_of(i));
  }
  return table;
}

class GliEquation : public Equation {
 public:
  GliEquation(const EquationSet& set, const GliCoefficients& male, const GliCoefficients& female,
              bool by_group)
      : set_(set.id), title_(set.title), rows_{&male, &female}, by_group_(by_group) {}

  Predicted predict(const Subject& subject) const override {
    const auto sex = static_cast<std::size_t>(*subject.sex);
    const GliCoefficients& row = *rows_.at(sex);
    const double age = *subject.age_y;
    if (!row.ages.holds(age)) return outside_range("age", age, row.ages, title_);

    double m_group = 0;
    double s_group = 0;
    // GLI 2012 counts Mexican Americans among its Caucasians.
    if (by_group_ && subject.group != "caucasian" && subject.group != "mexicanamerican") {
      const std::size_t group = std::ranges::find(kGroups, subject.group) - kGroups.begin();
      if (group == kGroups.size())
        return phrase(
            "{} needs a group: caucasian, african_american, ne_asian, se_asian or other_mixed",
            title_);
      if (!row.m_group)
        return phrase("{} predicts {} only for the group caucasian", title_, row.index);
      m_group = row.m_group->at(group);
      s_group = row.s_group.at(group);
    }

    const ByAge by_age = s_group == 0 ? remembered(sex, age) : at_age(sex, age, s_group);
    const double height =
        row.m_height.logarithmic ? std::log(*subject.height_cm) : *subject.height_cm;
    const double m = std::exp(by_age.log_m + row.m_height.coefficient * height + m_group) /
                     (row.index == "RV_TLC" ? 100 : 1);
    return Prediction{m, by_age.s, by_age.l, m * by_age.lower_share, m * by_age.upper_share};
  }

 private:
  struct Curves {
    Signal l;
    Signal m;
    Signal s;
  };

  /// All of a prediction that does not depend on the height.
  struct ByAge {
    double log_m, s, l, lower_share, upper_share;
  };

  ByAge at_age(std::size_t sex, double age, double s_group = 0) const {
    std::call_once(tabulated_, [this] { tabulate(); });
    const GliCoefficients& row = *rows_.at(sex);
    const Curves& curves = curves_.at(sex);
    const double years = age - row.ages.from;
    const double log_age = std::log(age);
    const auto term = [&](GliTerm of) { return of.coefficient * (of.logarithmic ? log_age : age); };
    const double s = std::exp(row.s0 + term(row.s_age) + s_group + curves.s.at(years));
    const double l = row.l0 + row.l_age * log_age + curves.l.at(years);
    const Prediction unit = Prediction::from_lms(l, 1, s);
    return {row.m0 + term(row.m_age) + curves.m.at(years), s, l, unit.lln, unit.uln};
  }

  /// A large table repeats its ages, which seldom have more than two decimals.
  ByAge remembered(std::size_t sex, double age) const {
    constexpr unsigned kWorthRemembering = 20'000;
    const double hundredths = std::floor(100 * age + 0.5);
    if (hundredths / 100 != age || (uses_ < kWorthRemembering && ++uses_ < kWorthRemembering))
      return at_age(sex, age);
    std::call_once(memorised_, [this] {
      for (std::size_t one = 0; one < rows_.size(); ++one) {
        const Range ages = rows_.at(one)->ages;
        for (int k = 0; k / 100.0 <= ages.to; ++k)
          by_hundredths_.at(one).push_back(at_age(one, std::max(ages.from, k / 100.0)));
      }
    });
    return by_hundredths_.at(sex).at(static_cast<std::size_t>(hundredths));
  }

  void tabulate() const {
    for (std::size_t sex = 0; sex < rows_.size(); ++sex) {
      const auto table = [&](char parameter) {
        return quarter_year_table(set_, *rows_.at(sex), parameter);
      };
      curves_.at(sex) = {table('L'), table('M'), table('S')};
    }
  }

  std::string set_;
  std::string title_;
  std::array<const GliCoefficients*, 2> rows_;
  bool by_group_;
  mutable std::once_flag tabulated_;
  mutable std::array<Curves, 2> curves_;
  mutable std::atomic<unsigned> uses_ = 0;
  mutable std::once_flag memorised_;
  mutable std::array<std::vector<ByAge>, 2> by_hundredths_;
};

/// `rows` come in pairs, male first.
EquationSet with_equations(EquationSet set, std::span<const GliCoefficients> rows) {
  const bool by_group = rows.front().m_group.has_value();
  for (std::size_t i = 0; i < rows.size(); i += 2) {
    set.equations.emplace(rows[i].index,
                          std::make_shared<GliEquation>(set, rows[i], rows[i + 1], by_group));
  }
  return set;
}

}  // namespace

double GliCurve::at(double age_y) const {
  std::vector<double> knots(knot_ages.size());
  std::ranges::transform(knot_ages, knots.begin(), [](double age) { return std::log(age); });
  return spline_value(knots, coefficients, std::log(age_y));
}

const EquationSet& gli_global() {
  static const EquationSet set = with_equations(
      {"gli-global", "GLI Global 2022", "Bowerman et al., Am J Respir Crit Care Med 2023;207:768"},
      gli_global_coefficients());
  return set;
}

const EquationSet& gli_2012() {
  static const EquationSet set =
      with_equations({"gli-2012", "GLI 2012", "Quanjer et al., Eur Respir J 2012;40:1324"},
                     gli_2012_coefficients());
  return set;
}

const EquationSet& gli_2021() {
  static const EquationSet set =
      with_equations({"gli-2021", "GLI 2021", "Hall et al., Eur Respir J 2021;57:2000289"},
                     gli_2021_coefficients());
  return set;
}

}  // namespace pftlab
