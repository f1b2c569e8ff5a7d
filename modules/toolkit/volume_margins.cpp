#include "modules/toolkit/volume_margins.hpp"

#include <algorithm>
#include <cmath>

#include "models/physiology/wander.hpp"

namespace pftlab {
namespace {

constexpr double kZ95 = 1.96;

// Standard errors, all pftlab's own. A gain that passes a check of 3 % is seldom near that limit.
constexpr double kGainShare = 0.008;
constexpr double kDeadSpace_L = 0.008;
constexpr double kEffortShareOfVc = 0.006;  // Sound VCs repeat within 0.15 L.

// A few breaths show only part of the wander, so a usual one counts as this many more breaths.
constexpr double kUsualWander_L = 0.04;
constexpr double kUsualWanderBreaths = 4;

double shared_margin_L(const Values& values, std::string_view index) {
  const double frc_L = values.find("FRC").value_or(0);
  double variance = std::pow(kGainShare * frc_L, 2) + std::pow(kDeadSpace_L, 2);
  if (index != "FRC") {
    const double capacity_L = values.find("VC").value_or(values.find("IC").value_or(0));
    variance += std::pow(kGainShare * (values.at(index) - frc_L), 2) +
                std::pow(kEffortShareOfVc * capacity_L, 2);
  }
  return kZ95 * std::sqrt(variance);
}

}  // namespace

double level_error_L(const RestingLevel& level) {
  const double breaths = level.breaths;
  const double wander_L = std::sqrt(
      (breaths * std::pow(level.scatter_L, 2) + kUsualWanderBreaths * std::pow(kUsualWander_L, 2)) /
      (breaths + kUsualWanderBreaths));
  return wander_L * std::min(1.0, kWanderInflation / std::sqrt(breaths));
}

void set_margin(Trial& trial, std::string_view index, const Uncertainty& own) {
  if (trial.values.has(index))
    trial.margins.set(index, std::hypot(own.margin_95(), shared_margin_L(trial.values, index)));
}

std::optional<double> margin_of_mean(std::span<const Trial* const> trials, const Values& reported,
                                     std::string_view index) {
  double own_squares = 0;
  std::vector<double> values;
  for (const Trial* trial : trials) {
    const auto margin = trial->margins.find(index);
    if (!margin || !trial->values.has(index)) continue;
    own_squares +=
        std::max(0.0, std::pow(*margin, 2) - std::pow(shared_margin_L(trial->values, index), 2));
    values.push_back(trial->values.at(index));
  }
  if (values.empty() || !reported.has(index)) return std::nullopt;
  const double count = values.size();
  const double own_L = std::max(std::sqrt(own_squares) / count,
                                kZ95 * standard_deviation(values) / std::sqrt(count));
  return std::hypot(own_L, shared_margin_L(reported, index));
}

}  // namespace pftlab
