#pragma once

#include "models/signal/signal.hpp"

namespace pftlab {

// Each needs at least one value.
double mean(Samples values);
double quantile(Samples values, double fraction);
inline double median(Samples values) { return quantile(values, 0.5); }
double largest(Samples values);
double smallest(Samples values);
inline double spread(Samples values) { return largest(values) - smallest(values); }

/// With n - 1 degrees of freedom; 0 for a single value.
double standard_deviation(Samples values);

/// Pearson's r; 0 if either does not vary.
double correlation(Samples a, Samples b);
/// Of `pattern` with each stretch of `values` that is as long.
std::vector<double> correlations_along(Samples pattern, Samples values);

/// The share of a normal population below `z`.
double normal_share_below(double z);

/// Student's t for a two-sided 95 % interval.
double t_95(double degrees_of_freedom);

/// An error made of independent parts, each known with its own degrees of freedom.
class Uncertainty {
 public:
  /// The default suits a part estimated from many samples.
  Uncertainty& add(double standard_error, double degrees_of_freedom = 1000);

  /// Half the 95 % interval (Welch-Satterthwaite).
  double margin_95() const;

 private:
  double variance_ = 0;
  double weighted_ = 0;
};

}  // namespace pftlab
