#include "models/reference/own_equation.hpp"

#include <algorithm>
#include <cmath>

namespace pftlab {
namespace {

class OwnEquation : public Equation {
 public:
  OwnEquation(std::string title, std::vector<OwnFormula> formulas)
      : title_(std::move(title)), formulas_(std::move(formulas)) {}

  Predicted predict(const Subject& subject) const override {
    const double age = *subject.age_y;
    const double height = *subject.height_cm;
    const auto formula = std::ranges::find_if(formulas_, [&](const OwnFormula& one) {
      return one.sex == subject.sex && one.ages.holds(age);
    });
    if (formula == formulas_.end())
      return phrase("{} has no equation for this sex and age", title_);
    if (!formula->heights_cm.holds(height))
      return outside_range("height", height, formula->heights_cm, title_);
    const double middle = formula->middle.at(age, height);
    const double scatter = formula->scatter.at(age, height);
    const Prediction prediction = formula->skewness
                                      ? Prediction::from_lms(formula->skewness->at(age, height),
                                                             std::exp(middle), std::exp(scatter))
                                      : Prediction::from_normal(middle, scatter);
    if ((formula->skewness || scatter > 0) && std::isfinite(prediction.uln)) return prediction;
    return phrase("{} gives no usable prediction at this age and height", title_);
  }

 private:
  std::string title_;
  std::vector<OwnFormula> formulas_;
};

}  // namespace

double Terms::at(double age_y, double height_cm) const {
  double sum = constant + (age + age_squared * age_y) * age_y +
               (height + height_squared * height_cm) * height_cm + ln_height * std::log(height_cm);
  if (ln_age != 0) sum += ln_age * std::log(age_y);
  if (curve.size() < 2) return sum;
  const std::size_t after = std::clamp<std::size_t>(
      std::ranges::upper_bound(curve_ages, age_y) - curve_ages.begin(), 1, curve.size() - 1);
  return sum +
         std::lerp(curve[after - 1], curve[after],
                   (age_y - curve_ages[after - 1]) / (curve_ages[after] - curve_ages[after - 1]));
}

std::shared_ptr<const Equation> own_equation(std::string title, std::vector<OwnFormula> formulas) {
  return std::make_shared<OwnEquation>(std::move(title), std::move(formulas));
}

}  // namespace pftlab
