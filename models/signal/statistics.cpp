#include "models/signal/statistics.hpp"

#include <Eigen/Core>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

namespace pftlab {

namespace {

Eigen::Map<const Eigen::ArrayXd> as_array(Samples values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

}  // namespace

double mean(Samples values) { return as_array(values).sum() / values.size(); }

double quantile(Samples values, double fraction) {
  std::vector<double> sorted(values.begin(), values.end());
  const double position = fraction * (sorted.size() - 1);
  const auto below = sorted.begin() + static_cast<std::ptrdiff_t>(position);
  std::ranges::nth_element(sorted, below);
  if (below + 1 == sorted.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, sorted.end()),
                   position - std::floor(position));
}

double largest(Samples values) { return as_array(values).maxCoeff(); }

double smallest(Samples values) { return as_array(values).minCoeff(); }

double standard_deviation(Samples values) {
  if (values.size() < 2) return 0;
  const double centre = mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return std::sqrt(sum / (values.size() - 1));
}

double correlation(Samples a, Samples b) {
  return correlations_along(a, b.first(a.size())).front();
}

std::vector<double> correlations_along(Samples pattern, Samples values) {
  const Eigen::ArrayXd a = as_array(pattern) - mean(pattern);
  const Eigen::ArrayXd b = as_array(values) - mean(values);
  const Eigen::Index count = a.size();
  const double aa = a.square().sum();
  double sum = b.head(count).sum();
  double squares = b.head(count).square().sum();
  std::vector<double> all;
  for (Eigen::Index k = 0; k + count <= b.size(); ++k) {
    if (k > 0) {
      sum += b[k + count - 1] - b[k - 1];
      squares += b[k + count - 1] * b[k + count - 1] - b[k - 1] * b[k - 1];
    }
    const double spreads = aa * (squares - sum * sum / count);
    all.push_back(spreads > 0 ? (a * b.segment(k, count)).sum() / std::sqrt(spreads) : 0);
  }
  return all;
}

double normal_share_below(double z) {
  return std::isnan(z) ? z : boost::math::cdf(boost::math::normal(), z);
}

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
