#include "models/interpretation/chart.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "models/words/errors.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::array<std::string_view, 4> kIds{"ers-ats-2022", "ats-ers-2005", "ecsc-1993", "gold"};
constexpr std::array<std::string_view, 4> kTitles{"ERS/ATS 2022", "ATS/ERS 2005", "ECSC 1993",
                                                  "GOLD"};

// Keeps a value that is exactly on a boundary from falling to the wrong side by rounding.
constexpr double kRounding = 1e-9;

ChartCell with_low_ratio(const Lows& lows) {
  if (lows.tlc == true && lows.method == VolumeMethod::dilution) {
    return {Pattern::obstruction,
            "gas dilution reads low in obstruction; confirm the low TLC in the body box"};
  }
  if (lows.tlc == true) return {Pattern::mixed};
  if (!lows.tlc && lows.capacity == true)
    return {Pattern::obstruction,
            "lung volumes are needed to tell air trapping from added restriction"};
  return {Pattern::obstruction};
}

std::string_view severity_by_z(const std::optional<Score>& score) {
  if (!score || !score->low()) return "";
  return score->z >= -2.5 - kRounding ? "mild" : score->z >= -4 - kRounding ? "moderate" : "severe";
}

template <std::size_t Count>
std::string_view severity_by_percent(
    double percent, const std::array<std::pair<double, std::string_view>, Count>& bands) {
  for (const auto& [from, name] : bands) {
    if (percent >= from - kRounding) return name;
  }
  return "";
}

}  // namespace

std::string_view scheme_id(Scheme scheme) { return kIds.at(static_cast<std::size_t>(scheme)); }
std::string_view scheme_title(Scheme scheme) {
  return kTitles.at(static_cast<std::size_t>(scheme));
}
std::vector<std::string> scheme_ids() { return {kIds.begin(), kIds.end()}; }

Scheme parse_scheme(std::string_view id) {
  for (std::size_t k = 0; k < kIds.size(); ++k) {
    if (same_name(kIds.at(k), id)) return static_cast<Scheme>(k);
  }
  throw InputError(
      phrase("'{}' is not an interpretation scheme; use {}", id, joined(scheme_ids())));
}

std::string_view to_string(Pattern pattern) {
  return std::array{"normal", "obstruction",  "restriction",
                    "mixed",  "non-specific", "possible-restriction"}
      .at(static_cast<std::size_t>(pattern));
}

ChartCell read_chart(Scheme scheme, Lows lows) {
  if (lows.tlc == true && lows.method == VolumeMethod::single_breath) lows.tlc.reset();
  if (!lows.ratio)
    return {{},
            lows.tlc == true ? "TLC is low, but a pattern needs FEV1/FVC too"
                             : "a pattern needs FEV1/FVC"};
  if (*lows.ratio) return with_low_ratio(lows);
  if (lows.tlc == true && lows.tlc_is_lower_bound)
    return {Pattern::possible_restriction,
            "the gas had not finished mixing; confirm the low TLC in the body box"};
  if (lows.tlc == true) return {Pattern::restriction};
  if (!lows.capacity) return {{}, "a pattern needs FVC"};
  if (!*lows.capacity) return {Pattern::normal};
  if (!lows.tlc)
    return {Pattern::possible_restriction, "lung volumes are needed to confirm restriction"};
  return {scheme == Scheme::ats_ers_2005 ? Pattern::obstruction : Pattern::non_specific};
}

Lows ChartScores::lows(Scheme scheme) const {
  const auto is_low = [](const std::optional<Score>& score) {
    return score ? std::optional(score->low()) : std::nullopt;
  };
  Lows result{is_low(ratio), is_low(capacity), is_low(tlc), method, tlc_is_lower_bound};
  if (ratio && scheme == Scheme::gold) result.ratio = ratio->value < kGoldRatio - kRounding;
  return result;
}

std::string_view severity(Scheme scheme, Pattern pattern, const ChartScores& scores) {
  using Band = std::pair<double, std::string_view>;
  if (pattern == Pattern::normal) return "";
  if (scheme == Scheme::ers_ats_2022 || scheme == Scheme::ecsc_1993)
    return severity_by_z(pattern == Pattern::restriction ? scores.tlc : scores.fev1);
  if (!scores.fev1) return "";
  if (scheme == Scheme::ats_ers_2005) {
    return severity_by_percent(scores.fev1->percent(),
                               std::to_array<Band>({{70, "mild"},
                                                    {60, "moderate"},
                                                    {50, "moderately severe"},
                                                    {35, "severe"},
                                                    {0, "very severe"}}));
  }
  if (!scores.after_bronchodilator || scores.lows(scheme).ratio != true) return "";
  return severity_by_percent(
      scores.fev1->percent(),
      std::to_array<Band>({{80, "GOLD 1"}, {50, "GOLD 2"}, {30, "GOLD 3"}, {0, "GOLD 4"}}));
}

}  // namespace pftlab
