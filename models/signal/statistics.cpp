#include "models/signal/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

namespace pftlab {

double mean(Samples values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double quantile(Samples values, double fraction) {
  std::vector<double> sorted(values.begin(), values.end());
  const double position = fraction * (sorted.size() - 1);
  const auto below = sorted.begin() + static_cast<std::ptrdiff_t>(position);
  std::ranges::nth_element(sorted, below);
  if (below + 1 == sorted.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, sorted.end()),
                   position - std::floor(position));
}

double largest(Samples values) { return std::ranges::max(values); }

double smallest(Samples values) { return std::ranges::min(values); }

double standard_deviation(Samples values) {
  if (values.size() < 2) return 0;
  const double centre = mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return std::sqrt(sum / (values.size() - 1));
}

double correlation(Samples a, Samples b) {
  const double mean_a = mean(a);
  const double mean_b = mean(b);
  double ab = 0;
  double aa = 0;
  double bb = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    ab += (a[i] - mean_a) * (b[i] - mean_b);
    aa += (a[i] - mean_a) * (a[i] - mean_a);
    bb += (b[i] - mean_b) * (b[i] - mean_b);
  }
  return aa * bb > 0 ? ab / std::sqrt(aa * bb) : 0;
}

double normal_share_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

double t_95(double degrees_of_freedom) {
  return boost::math::quantile(boost::math::students_t(std::max(1.0, degrees_of_freedom)), 0.975);
}

Uncertainty& Uncertainty::add(double standard_error, double degrees_of_freedom) {
  const double variance = standard_error * standard_error;
  variance_ += variance;
  weighted_ += variance * variance / std::max(1.0, degrees_of_freedom);
  return *this;
}

double Uncertainty::margin_95() const {
  return weighted_ > 0 ? t_95(variance_ * variance_ / weighted_) * std::sqrt(variance_) : 0;
}

}  // namespace pftlab
