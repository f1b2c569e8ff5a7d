#pragma once

#include <array>
#include <span>
#include <vector>

#include "models/reference/equations.hpp"

namespace pftlab {

/// A coefficient of a quantity, or of its natural logarithm.
struct GliTerm {
  double coefficient = 0;
  bool logarithmic = false;
};

/// African American, North East Asian, South East Asian, and other or mixed; against Caucasian.
using GliGroupTerms = std::array<double, 4>;

/// ln M = m0 + height + age + group + curve;  ln S = s0 + age + group + curve;
/// L = l0 + l_age ln(age) + curve.
struct GliCoefficients {
  std::string_view index;
  Sex sex;
  Range ages;
  double m0;
  GliTerm m_height;
  GliTerm m_age;
  double s0;
  GliTerm s_age;
  double l0;
  double l_age;
  std::optional<GliGroupTerms> m_group = {};
  GliGroupTerms s_group = {};
};

std::span<const GliCoefficients> gli_global_coefficients();
std::span<const GliCoefficients> gli_2012_coefficients();
std::span<const GliCoefficients> gli_2021_coefficients();

/// One of GLI's age curves, as a cubic B-spline in ln(age). A curve that is all zeros is left out.
struct GliCurve {
  std::string_view set;
  std::string_view index;
  Sex sex;
  char parameter;  ///< L, M or S
  std::vector<double> knot_ages;
  std::vector<double> coefficients;

  double at(double age_y) const;
};

const std::vector<GliCurve>& gli_curves();

}  // namespace pftlab
