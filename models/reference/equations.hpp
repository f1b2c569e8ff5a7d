#pragma once

#include <map>
#include <memory>
#include <variant>

#include "models/signal/range.hpp"
#include "models/study/subject.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

/// The z-score of the upper limit of normal: the 95th percentile.
constexpr double kLimitZ = 1.645;

/// The spread of one index among healthy people like the subject, in the LMS form. A normal
/// distribution has L = 1.
struct Prediction {
  double predicted = 0;
  double variation = 0;  ///< S
  double skewness = 1;   ///< L
  double lln = 0;
  double uln = 0;
  double deviation = 0;  ///< Of a normal distribution, whose mean may be 0 or less.

  /// The LMS form is that of the distance from this. Where the values lie below it, S is negative.
  double origin = 0;

  static Prediction from_lms(double l, double m, double s, double origin = 0);
  static Prediction from_normal(double mean, double standard_deviation);

  /// Some publications give only a part: `predicted`, `variation` or a limit is then 0.
  static Prediction without_spread(double predicted, double lln, double uln) {
    return {predicted, 0, 1, lln, uln};
  }
  bool has_z() const { return variation != 0 || deviation != 0; }
  /// Nothing for a part that the publication does not give.
  std::optional<double> given(double Prediction::*part) const {
    return has_z() || this->*part != 0 ? std::optional(this->*part) : std::nullopt;
  }

  /// NaN without `has_z`.
  double z(double measured) const;
  double percent(double measured) const { return 100 * measured / predicted; }
};

/// A prediction, or the reason that there is none.
using Predicted = std::variant<Prediction, Phrase>;

/// Predicts one index. Ratios are fractions.
class Equation {
 public:
  virtual ~Equation() = default;

  /// Sex, age and a plausible height are known.
  virtual Predicted predict(const Subject& subject) const = 0;
};

/// The equations of one publication.
struct EquationSet {
  std::string id;
  std::string title;
  std::string citation;
  std::map<std::string, std::shared_ptr<const Equation>, std::less<>> equations;

  bool is_fallback = false;  ///< It serves only indices that the chosen equations lack.
  /// If given, it serves only values of the method with this name, and there replaces GLI 2021.
  std::string method;

  /// Null if the set does not cover the index.
  const Equation* find(std::string_view index) const;
  Predicted predict(std::string_view index, const Subject& subject) const;
};

/// With an equation for each unit of its indices, whichever one it was written in.
EquationSet in_every_unit(EquationSet set);

/// Why no equation can serve this subject; nothing if one may.
std::optional<Phrase> subject_problem(const Subject& subject);

/// The reason to give for a `value` outside a `range` of the set called `title`.
Phrase outside_range(const Phrase& what, double value, Range range, std::string_view title);

}  // namespace pftlab
