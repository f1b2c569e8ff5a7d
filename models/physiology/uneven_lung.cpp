#include "models/physiology/uneven_lung.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pftlab {
namespace {

// The middles of seven equally likely parts of a normal distribution, scaled to a variance of 1.
constexpr std::array kQuantiles{-1.605, -0.867, -0.401, 0.0, 0.401, 0.867, 1.605};

// What is expected before the recording is seen. A recording shows how much air the slow unit
// gets, and hardly how large it is, so its size leans on these. docs/tests/uneven-lungs.md tells
// where they come from.
constexpr double kUsualSpread = 0.65;
constexpr double kSpreadOfHealth = 0.45;
constexpr double kSlowShareInHealth = 0.004;
constexpr double kSlowSharePerSpread = 0.24;
constexpr double kUsualSlowness = 18;

double expected_slow_share(double spread) {
  constexpr double kRounding = 0.04;
  const double beyond = kRounding * std::log1p(std::exp((spread - kSpreadOfHealth) / kRounding));
  return kSlowShareInHealth + kSlowSharePerSpread * std::tanh(beyond);
}

}  // namespace

UnevenLung::UnevenLung(double about_L, Samples scores)
    : spread(std::min(3.0, kUsualSpread * std::exp(0.7 * scores[1]))) {
  const double whole_L = about_L * std::exp(0.5 * scores[0]);
  // Far from what is expected, each further step costs less, so that plain evidence wins.
  const double slow_odds =
      expected_slow_share(spread) * std::exp(0.35 * std::sinh(std::clamp(scores[2], -4.0, 4.0)));
  std::ranges::transform(kQuantiles, specific.begin(),
                         [&](double z) { return std::exp(spread * z); });
  const double usual = std::reduce(specific.begin(), specific.end()) / kQuantiles.size();
  for (double& one : specific) one /= usual;
  specific.back() = std::exp(-0.35 * scores[3]) / kUsualSlowness;

  volume_L.fill(whole_L / (1 + slow_odds) / kQuantiles.size());
  volume_L.back() = whole_L * slow_odds / (1 + slow_odds);
  const double all = std::inner_product(volume_L.begin(), volume_L.end(), specific.begin(), 0.0);
  for (std::size_t k = 0; k < kUnits; ++k)
    ventilation.at(k) = volume_L.at(k) * specific.at(k) / all;
}

}  // namespace pftlab
