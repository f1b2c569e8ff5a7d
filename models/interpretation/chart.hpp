#pragma once

#include "models/reference/references.hpp"
#include "models/study/volume_method.hpp"

namespace pftlab {

enum class Scheme { ers_ats_2022, ats_ers_2005, ecsc_1993, gold };

std::string_view scheme_id(Scheme scheme);
std::string_view scheme_title(Scheme scheme);
std::vector<std::string> scheme_ids();
/// Throws InputError for an unknown id.
Scheme parse_scheme(std::string_view id);
/// Whether FEV1 is set against the largest VC of any test, not against the FVC.
inline bool uses_largest_vc(Scheme scheme) {
  return scheme == Scheme::ats_ers_2005 || scheme == Scheme::ecsc_1993;
}

enum class Pattern { normal, obstruction, restriction, mixed, non_specific, possible_restriction };

std::string_view to_string(Pattern pattern);

/// Which of the chart's three questions have the answer "low". Nothing where it is not known.
struct Lows {
  std::optional<bool> ratio;
  std::optional<bool> capacity;
  std::optional<bool> tlc;
  VolumeMethod method = VolumeMethod::plethysmography;
  bool tlc_is_lower_bound = false;
};

struct ChartCell {
  std::optional<Pattern> pattern;
  std::string_view note;  ///< Advice, or why there is no pattern.
};

ChartCell read_chart(Scheme scheme, Lows lows);

/// What the chart and the severity are read from.
struct ChartScores {
  std::optional<Score> fev1;
  std::optional<Score> capacity;
  std::optional<Score> ratio;
  std::optional<Score> tlc;
  VolumeMethod method = VolumeMethod::plethysmography;
  bool after_bronchodilator = false;
  bool tlc_is_lower_bound = false;

  Lows lows(Scheme scheme) const;
};

constexpr double kGoldRatio = 0.70;

/// Empty where there is none.
std::string_view severity(Scheme scheme, Pattern pattern, const ChartScores& scores);

}  // namespace pftlab
