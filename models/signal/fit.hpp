#pragma once

#include "models/signal/signal.hpp"

// With curve_fit.hpp, the only door to Eigen, whose headers are slow to compile.
namespace pftlab {

using Columns = std::vector<std::vector<double>>;

struct LinearFit {
  std::vector<double> coefficients;
  std::vector<double> standard_errors;  ///< Assuming independent residuals; 0 without spare points.
  std::vector<double> residuals;
  double residual_sd = 0;
};

/// Least squares of `y` on the columns. A column that adds nothing gets the coefficient 0.
LinearFit fit_linear(const Columns& columns, Samples y);

/// Appends 1, x, ... x^degree, with x scaled to run from -1 to 1.
void append_polynomial(Columns& columns, Samples x, int degree);

/// `y` less its best polynomial in `x`.
std::vector<double> detrended(Samples x, Samples y, int degree);

struct Line {
  double mean_x = 0;
  double mean_y = 0;
  double slope = 0;
  double slope_error = 0;
  double residual_sd = 0;

  double at(double x) const { return mean_y + slope * (x - mean_x); }
};

Line fit_line(Samples x, Samples y);

/// The cubic B-spline functions on rising `knots` that are not zero at a point.
struct SplineBasis {
  std::size_t first = 0;
  std::vector<double> weights;
};

/// A spline on n knots has n + 2 coefficients.
SplineBasis spline_basis(Samples knots, double x);
double spline_value(Samples knots, Samples coefficients, double x);

}  // namespace pftlab
