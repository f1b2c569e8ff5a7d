#include "models/signal/fit.hpp"

#include <Eigen/QR>
#include <cmath>
#include <unsupported/Eigen/Splines>

#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

Eigen::Map<const Eigen::VectorXd> as_vector(Samples values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

std::vector<double> as_samples(const Eigen::VectorXd& vector) {
  return {vector.begin(), vector.end()};
}

}  // namespace

LinearFit fit_linear(const Columns& columns, Samples y) {
  const auto count = static_cast<Eigen::Index>(columns.size());
  Eigen::MatrixXd design(y.size(), count);
  for (Eigen::Index j = 0; j < count; ++j) design.col(j) = as_vector(columns[j]);

  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(design);
  const Eigen::VectorXd coefficients = qr.solve(as_vector(y));
  const Eigen::VectorXd residuals = as_vector(y) - design * coefficients;

  const Eigen::Index rank = qr.rank();
  const Eigen::Index spare = design.rows() - rank;
  const double residual_sd = spare > 0 ? residuals.norm() / std::sqrt(spare) : 0;
  const Eigen::MatrixXd inverse = qr.matrixR()
                                      .topLeftCorner(rank, rank)
                                      .triangularView<Eigen::Upper>()
                                      .solve(Eigen::MatrixXd::Identity(rank, rank));
  std::vector<double> errors(columns.size());
  for (Eigen::Index j = 0; j < rank; ++j)
    errors[qr.colsPermutation().indices()[j]] = residual_sd * inverse.row(j).norm();
  return {as_samples(coefficients), errors, as_samples(residuals), residual_sd};
}

void append_polynomial(Columns& columns, Samples x, int degree) {
  const double low = smallest(x);
  const double width = largest(x) - low;
  Eigen::ArrayXd scaled = 2 * (as_vector(x).array() - low) / width - 1;
  if (width <= 0) scaled.setZero();
  std::vector<double> power(x.size(), 1.0);
  for (int order = 0; order <= degree; ++order) {
    columns.push_back(power);
    if (order < degree) Eigen::Map<Eigen::ArrayXd>(power.data(), scaled.size()) *= scaled;
  }
}

std::vector<double> detrended(Samples x, Samples y, int degree) {
  Columns columns;
  append_polynomial(columns, x, degree);
  return fit_linear(columns, y).residuals;
}

Line fit_line(Samples x, Samples y) {
  const double mean_x = mean(x);
  std::vector<double> centred(x.begin(), x.end());
  for (double& value : centred) value -= mean_x;
  const LinearFit fit = fit_linear({std::vector<double>(x.size(), 1.0), centred}, y);
  return {mean_x, fit.coefficients[0], fit.coefficients[1], fit.standard_errors[1],
          fit.residual_sd};
}

SplineBasis spline_basis(Samples knots, double x) {
  using Spline = Eigen::Spline<double, 1, 3>;
  constexpr Eigen::Index degree = 3;
  Spline::KnotVectorType clamped(knots.size() + 2 * degree);
  clamped << Spline::KnotVectorType::Constant(degree, knots.front()),
      as_vector(knots).transpose().array(), Spline::KnotVectorType::Constant(degree, knots.back());
  const auto weights = Spline::BasisFunctions(x, degree, clamped);
  return {static_cast<std::size_t>(Spline::Span(x, degree, clamped) - degree),
          {weights.data(), weights.data() + weights.size()}};
}

double spline_value(Samples knots, Samples coefficients, double x) {
  const SplineBasis basis = spline_basis(knots, x);
  return as_vector(basis.weights)
      .dot(as_vector(coefficients.subspan(basis.first, basis.weights.size())));
}

}  // namespace pftlab
