#include "models/interpretation/sample_size.hpp"

#include <boost/math/distributions/normal.hpp>
#include <cmath>

#include "models/words/errors.hpp"

namespace pftlab {

SampleSize sample_size(double sd, double difference, double alpha, double power) {
  constexpr double kMostPeople = 1e9;
  if (!std::isfinite(sd) || sd <= 0) throw InputError("the sd must be a number above 0");
  if (!std::isfinite(difference) || difference == 0)
    throw InputError("the difference must be a number other than 0");
  for (const auto& [name, share] : {std::pair("alpha", alpha), {"power", power}}) {
    if (!std::isnormal(share) || share < 0 || share >= 1)
      throw InputError(phrase("{} must be a fraction between 0 and 1, not {:g}", name, share));
  }
  if (power <= alpha)
    throw InputError(phrase("power {:g} must exceed alpha {:g}; are they swapped?", power, alpha));
  const boost::math::normal standard;
  const double factor = std::pow(
      boost::math::quantile(standard, power) - boost::math::quantile(standard, alpha / 2), 2);
  const double exact = 2 * factor * std::pow(sd / difference, 2);
  if (exact > kMostPeople)
    throw InputError(
        "that needs over a billion people; are the sd and the difference in the same unit?");
  return {factor, exact, std::max(1L, std::lround(std::ceil(exact)))};
}

}  // namespace pftlab
