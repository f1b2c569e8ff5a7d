#include "modules/toolkit/whole_lung.hpp"

#include <algorithm>
#include <cmath>
#include "models/signal/statistics.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab {
namespace {

// Our own: about what the interval of one trial covers.
constexpr double kLargestUnmixedShare = 0.02;
// In an obstructed lung, the slow gas that shows is often the edge of much more that does not.
constexpr double kLargestShareIfObstructed = 0.005;

constexpr Fault kUnmixed{"incomplete_mixing", Status::acceptable,
                         "The gas had not reached all of the lung, so the volumes read low: the "
                         "body box can measure the rest."};

template <typename Measured>
void drop_volume_margins(Measured& measured) {
  for (const char* index : {"FRC", "TLC", "RV"}) measured.margins.erase(index);
}

}  // namespace

bool is_unmixed(double shortfall_L, double frc_L) {
  return shortfall_L > kLargestUnmixedShare * frc_L;
}

void add_whole_lung(Trial& trial, Estimate shortfall_L, bool is_obstructed) {
  if (!std::isfinite(shortfall_L.value + shortfall_L.standard_error)) return;
  for (const std::string index : {"FRC", "TLC"}) {
    if (!trial.values.has(index)) continue;
    trial.values.set(index + "_whole", trial.values.at(index) + shortfall_L.value);
    trial.margins.set(index + "_whole",
                      std::hypot(trial.margins.find(index).value_or(0),
                                 Uncertainty().add(shortfall_L.standard_error).margin_95()));
  }
  const double largest_share = is_obstructed ? kLargestShareIfObstructed : kLargestUnmixedShare;
  if (shortfall_L.value <= largest_share * trial.values.at("FRC")) return;
  drop_volume_margins(trial);
  if (trial.status("FRC") != Status::rejected) report(trial, "FRC", kUnmixed, 0);
}

void summarise_whole_lung(TestResult& result, std::span<const Trial* const> chosen) {
  std::vector<double> shortfalls_L;
  std::vector<double> margins_L;
  for (const Trial* trial : chosen) {
    if (!trial->values.has("FRC_whole")) continue;
    shortfalls_L.push_back(trial->values.at("FRC_whole") - trial->values.at("FRC"));
    margins_L.push_back(trial->margins.find("TLC_whole").value_or(trial->margins.at("FRC_whole")));
  }
  if (shortfalls_L.empty()) return;

  const bool is_bound = is_unmixed(mean(shortfalls_L), result.values.at("FRC")) ||
                        std::ranges::all_of(chosen, [](const Trial* trial) {
                          return trial->finding(kUnmixed.id) != nullptr;
                        });
  for (const std::string index : {"FRC", "TLC"}) {
    if (!result.values.has(index)) continue;
    result.values.set(index + "_whole", result.values.at(index) + mean(shortfalls_L));
    // The model errs alike in every trial, so more of them do not narrow this.
    result.margins.set(index + "_whole", mean(margins_L));
    if (is_bound) result.telling_estimates.push_back(index + "_whole");
  }
  if (!is_bound) return;
  drop_volume_margins(result);
  result.lower_bounds = {"FRC", "TLC", "RV"};
  result.remarks.emplace_back(
      "The gas had not finished mixing, so FRC, TLC and RV are lower bounds. The estimates of the "
      "whole lung were checked on simulations alone.");
}

void add_whole_lung_rows(SectionInfo& section) {
  for (const char* index : {"TLC_whole", "FRC_whole"})
    section.rows.push_back({index, "", RowInfo::Shown::if_telling});
}

}  // namespace pftlab
