#pragma once

#include <cstddef>
#include <functional>
#include <vector>
#include "models/signal/fit.hpp"

namespace pftlab {

/// A model whose parameters are each stated in standard deviations from what was expected.
struct CurveFit {
  std::vector<double> scores;
  Columns covariance;
  double misfit = 0;  ///< The root mean square of the data's residuals, in their own errors.

  /// Of a quantity that follows from the scores.
  double standard_error(const std::function<double(Samples)>& quantity) const;
};

/// The likeliest scores. `residuals` gives the data's, each divided by its error. The search always
/// starts from what was expected, so the same data give the same fit.
CurveFit fit_curve(std::size_t parameters,
                   const std::function<std::vector<double>(Samples)>& residuals);

}  // namespace pftlab
