#include "models/reference/equations.hpp"

#include "models/study/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace pftlab {
namespace {

constexpr double kNoSkewness = 1e-9;

class InUnitOf : public Equation {
 public:
  InUnitOf(const IndexInfo& index, std::shared_ptr<const Equation> equation, double factor,
           Phrase title)
      : equation_(std::move(equation)),
        factor_(factor),
        may_be_negative_(index.may_be_negative()),
        title_(std::move(title)) {}

  Predicted predict(const Subject& subject) const override {
    Predicted predicted = equation_->predict(subject);
    auto* found = std::get_if<Prediction>(&predicted);
    if (found == nullptr) return predicted;
    if (found->has_z() && found->predicted <= 0 && !may_be_negative_)
      return phrase("{} gives no usable prediction at this age and height", title_);
    for (double* part :
         {&found->predicted, &found->lln, &found->uln, &found->deviation, &found->origin})
      *part *= factor_;
    return predicted;
  }

 private:
  std::shared_ptr<const Equation> equation_;
  double factor_;
  bool may_be_negative_;
  Phrase title_;
};

}  // namespace

EquationSet in_every_unit(EquationSet set) {
  for (const auto& [id, equation] : std::exchange(set.equations, {})) {
    const IndexInfo index = index_info(id);
    set.equations[id] = std::make_shared<InUnitOf>(index, equation, 1, set.title);
    if (const IndexInfo* other = in_other_unit(index))
      set.equations.emplace(
          other->id,
          std::make_shared<InUnitOf>(index, equation, other->factor / index.factor, set.title));
  }
  return set;
}

Prediction Prediction::from_lms(double l, double m, double s, double origin) {
  const auto centile = [&](double z) {
    return origin + (m - origin) * (std::abs(l) < kNoSkewness
                                        ? std::exp(z * s)
                                        : std::pow(std::max(0.0, 1 + z * l * s), 1 / l));
  };
  return {m, s, l, centile(-kLimitZ), centile(kLimitZ), 0, origin};
}

Prediction Prediction::from_normal(double mean, double standard_deviation) {
  const double margin = kLimitZ * standard_deviation;
  return {mean,
          mean == 0 ? 0 : standard_deviation / mean,
          1,
          mean - margin,
          mean + margin,
          standard_deviation};
}

double Prediction::z(double measured) const {
  if (!has_z()) return std::nan("");
  if (deviation != 0) return (measured - predicted) / deviation;
  const double share = (measured - origin) / (predicted - origin);
  if (std::abs(skewness) < kNoSkewness) return std::log(share) / variation;
  return (std::pow(share, skewness) - 1) / (skewness * variation);
}

const Equation* EquationSet::find(std::string_view index) const {
  const auto found = equations.find(index);
  return found == equations.end() ? nullptr : found->second.get();
}

Predicted EquationSet::predict(std::string_view index, const Subject& subject) const {
  const Equation* equation = find(index);
  if (equation == nullptr) return phrase("{} has no equation for {}", Phrase(title), index);
  if (auto problem = subject_problem(subject)) return *problem;
  return equation->predict(subject);
}

std::optional<Phrase> subject_problem(const Subject& subject) {
  if (!subject.sex) return "sex is not known to be male or female";
  if (!subject.age_y) return "age is not known";
  if (!subject.height_cm) return "height is not known";
  if (*subject.age_y < 0 || *subject.age_y > 125)
    return phrase("age {:g} is not plausible", *subject.age_y);
  if (plausible_height(*subject.height_cm, *subject.age_y)) return std::nullopt;
  return phrase("height {:g} cm is not plausible at age {:.3g}{}", *subject.height_cm,
                *subject.age_y, *subject.height_cm < 3 ? " (is it in metres?)" : "");
}

Phrase outside_range(const Phrase& what, double value, Range range, std::string_view title) {
  return phrase("{} {:.4g} is outside the {:g} to {:g} of {}", what, value, range.from, range.to,
                Phrase(title));
}

}  // namespace pftlab
