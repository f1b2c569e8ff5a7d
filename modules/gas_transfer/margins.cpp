#include "modules/gas_transfer/margins.hpp"

#include <cmath>
#include "models/signal/statistics.hpp"

namespace pftlab::gas_transfer {
namespace {

// Standard errors of one breath, all our own.
constexpr double kVolumeGainError = 0.01;
constexpr double kDeadSpaceError_L = 0.025;
constexpr double kGasRatioError = 0.006;
constexpr double kHoldError = 0.02;
constexpr double kBagDeadSpaceError_L = 0.05;  // It is guessed from the weight.
constexpr double kLargestUnreachedShare = 0.05;

double margin_of(double value, double share) {
  return Uncertainty().add(share * value).margin_95();
}

}  // namespace

void add_margins_and_estimate(Trial& trial, const Measurement& found) {
  const double fresh_L = found.breath->inspired_L() - found.dead_space_L;
  const double volume =
      std::hypot(kVolumeGainError, kGasRatioError,
                 (found.tracer ? kDeadSpaceError_L : kBagDeadSpaceError_L) / fresh_L);
  const double rate = std::hypot(kHoldError, kGasRatioError / found.sample.uptake());
  Values& values = trial.values;
  trial.margins.set("TLCO", margin_of(values.at("TLCO"), std::hypot(volume, rate)));
  trial.margins.set("KCO", margin_of(values.at("KCO"), rate));
  trial.margins.set("VA", margin_of(values.at("VA"), volume));

  const auto whole = fit_emptying(found.plateau);
  if (!whole || !std::isfinite(whole->cleared_L_s.value + whole->cleared_L_s.standard_error))
    return;
  const Estimate& cleared = whole->cleared_L_s;
  values.set("TLCO_whole",
             transfer_factor(cleared.value) * values.at("TLCO") / values.at("TLCO_unadjusted"));
  trial.margins.set("TLCO_whole",
                    margin_of(values.at("TLCO_whole"),
                              std::hypot(volume, cleared.standard_error / cleared.value)));

  const double unreached = whole->alveolar_L / found.alveolar_L - 1;
  if (unreached > kLargestUnreachedShare)
    trial.margins.erase("VA");
  else
    trial.margins.set("VA", margin_of(values.at("VA"), std::hypot(volume, unreached / 2)));
}

void summarise_margins_and_estimate(TestResult& result, std::span<const Trial* const> pool) {
  const std::vector<double> estimates = values_of(pool, "TLCO_whole");
  if (estimates.size() == pool.size()) result.values.set("TLCO_whole", mean(estimates));
  for (const char* index : {"TLCO", "KCO", "VA", "TLCO_whole"}) {
    if (!std::ranges::all_of(pool, [&](const Trial* trial) { return trial->margins.has(index); }))
      continue;
    // Most of the errors are the same in every breath, so only a scatter beyond them counts.
    double own = 0;
    for (const Trial* trial : pool) own += trial->margins.at(index) / pool.size();
    result.margins.set(index, std::max(own, Uncertainty()
                                                .add(standard_deviation(values_of(pool, index)) /
                                                     std::sqrt(pool.size()))
                                                .margin_95()));
  }

  if (!result.margins.has("VA")) {
    result.lower_bounds = {"VA"};
    result.remarks.emplace_back(
        "The gas mixed unevenly, so VA is a lower bound, and the intervals cover only the "
        "measurement.");
  }
  if (!result.values.has("TLCO_whole") ||
      std::abs(result.values.at("TLCO_whole") - result.values.at("TLCO")) <=
          result.margins.at("TLCO"))
    return;
  result.telling_estimates = {"TLCO_whole"};
  result.remarks.emplace_back("The estimate of the whole lung was checked on simulations alone.");
}

}  // namespace pftlab::gas_transfer
