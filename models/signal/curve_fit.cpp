#include "models/signal/curve_fit.hpp"

#include <Eigen/Cholesky>
#include <unsupported/Eigen/LevenbergMarquardt>

namespace pftlab {
namespace {

constexpr double kNudge = 1e-4;
constexpr int kMostEvaluations = 60;

/// The data's residuals, followed by the scores themselves.
class WithPriors : public Eigen::DenseFunctor<double> {
 public:
  WithPriors(int parameters, int data, const std::function<std::vector<double>(Samples)>& residuals)
      : DenseFunctor(parameters, data + parameters), residuals_(residuals) {}

  int operator()(const InputType& scores, ValueType& all) const {
    const std::vector<double> data =
        residuals_({scores.data(), static_cast<std::size_t>(scores.size())});
    all << Eigen::Map<const ValueType>(data.data(), static_cast<Eigen::Index>(data.size())), scores;
    // A step that leaves the model's domain must count as a bad one.
    all = all.array().isFinite().select(all, 1e6);
    return 0;
  }

  int df(const InputType& scores, JacobianType& slopes) const {
    ValueType here(values());
    ValueType there(values());
    (*this)(scores, here);
    for (int k = 0; k < inputs(); ++k) {
      (*this)(scores + kNudge * InputType::Unit(inputs(), k), there);
      slopes.col(k) = (there - here) / kNudge;
    }
    return 0;
  }

 private:
  const std::function<std::vector<double>(Samples)>& residuals_;
};

}  // namespace

double CurveFit::standard_error(const std::function<double(Samples)>& quantity) const {
  const double here = quantity(scores);
  std::vector<double> slopes;
  for (std::size_t k = 0; k < scores.size(); ++k) {
    std::vector<double> nudged = scores;
    nudged[k] += kNudge;
    slopes.push_back((quantity(nudged) - here) / kNudge);
  }
  double variance = 0;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    for (std::size_t k = 0; k < slopes.size(); ++k)
      variance += slopes[i] * covariance[i][k] * slopes[k];
  }
  return std::sqrt(variance);
}

CurveFit fit_curve(std::size_t parameters,
                   const std::function<std::vector<double>(Samples)>& residuals) {
  const int count = static_cast<int>(parameters);
  const int data = static_cast<int>(residuals(std::vector<double>(parameters)).size());
  WithPriors model(count, data, residuals);
  Eigen::VectorXd scores = Eigen::VectorXd::Zero(count);
  Eigen::LevenbergMarquardt<WithPriors> search(model);
  search.setMaxfev(kMostEvaluations);
  search.setFtol(1e-7);
  search.minimize(scores);

  Eigen::MatrixXd slopes(model.values(), count);
  model.df(scores, slopes);
  const Eigen::MatrixXd covariance =
      (slopes.transpose() * slopes).ldlt().solve(Eigen::MatrixXd::Identity(count, count));
  CurveFit fit{
      {scores.begin(), scores.end()}, {}, search.fvec().head(data).norm() / std::sqrt(data)};
  for (const auto& column : covariance.colwise())
    fit.covariance.emplace_back(column.begin(), column.end());
  return fit;
}

}  // namespace pftlab
