#pragma once

#include <vector>

#include "models/reference/equations.hpp"

namespace pftlab {

/// A sum of terms in age (years) and height (cm).
struct Terms {
  double constant = 0;
  double age = 0;
  double age_squared = 0;
  double ln_age = 0;
  double height = 0;
  double height_squared = 0;
  double ln_height = 0;
  /// Added too, interpolated in age, as GLI's splines are.
  std::vector<double> curve_ages;
  std::vector<double> curve;

  double at(double age_y, double height_cm) const;
};

/// One sex and range of ages: linear with a standard deviation, or LMS with M and S as logarithms.
struct OwnFormula {
  Sex sex = Sex::male;
  Range ages;
  Range heights_cm{0, 300};
  Terms middle;
  Terms scatter;
  std::optional<Terms> skewness;  ///< Present in the LMS form.
};

/// A lab's own equation for one index. `title` names its set in reasons.
std::shared_ptr<const Equation> own_equation(std::string title, std::vector<OwnFormula> formulas);

}  // namespace pftlab
