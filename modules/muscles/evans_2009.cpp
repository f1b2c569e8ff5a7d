#include "modules/muscles/evans_2009.hpp"

#include <array>

#include "models/physiology/gas.hpp"
#include "modules/muscles/manoeuvre.hpp"

namespace pftlab::muscles {
namespace {

constexpr Range kAdultAges_y{18, 70};
constexpr const char* kEvansTitle = "Evans and Whitelaw 2009";

/// In cmH2O, each falling with the age in years.
struct AgeLines {
  double predicted;
  double predicted_per_y;
  double lln;
  double lln_per_y;
};
using BySex = std::array<AgeLines, 2>;

constexpr BySex kMipLines{{{120, 0.41, 62, 0.15}, {108, 0.61, 62, 0.50}}};
constexpr BySex kMepLines{{{174, 0.83, 117, 0.83}, {131, 0.86, 95, 0.57}}};

class PressureEquation : public Equation {
 public:
  explicit PressureEquation(const BySex& lines) : lines_(lines) {}

  Predicted predict(const Subject& subject) const override {
    const double age_y = *subject.age_y;
    // Someone is 70 until their next birthday.
    if (age_y < kAdultAges_y.from || age_y >= kAdultAges_y.to + 1)
      return outside_range("age", age_y, kAdultAges_y, kEvansTitle);
    const AgeLines& own = lines_.at(subject.sex == Sex::male ? 0 : 1);
    return Prediction::without_spread(own.predicted - own.predicted_per_y * age_y,
                                      own.lln - own.lln_per_y * age_y, 0);
  }

 private:
  BySex lines_;
};

}  // namespace

EquationSet evans_2009() {
  EquationSet set{"evans-2009", kEvansTitle, "Evans and Whitelaw, Respir Care 2009;54:1348"};
  for (const auto& [manoeuvre, lines] : {std::pair(kMip, kMipLines), {kMep, kMepLines}}) {
    set.equations[manoeuvre.in_cm_h2o()] = std::make_shared<PressureEquation>(lines);
  }
  return set;
}

}  // namespace pftlab::muscles
