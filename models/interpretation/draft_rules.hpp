#pragma once

#include <span>
#include <string>
#include <string_view>

#include "models/signal/values.hpp"

namespace pftlab {

/// The figures by which the draft is written. `draft_rules` states each in words.
namespace rule {

constexpr double kNearLimitZ = 0.07;  // About 1 % of the value.
constexpr Tolerance kTrappedGas{0.5, 0.1};
constexpr double kHighestFev1PerPef = 10;
constexpr double kHighestFev1PerFev05 = 1.5;
constexpr double kFlatLimb = 0.6;  // FEF50 as a share of PEF; a sagging limb has about 0.3.
constexpr double kLowInspiration_L_s = 100.0 / 60;
constexpr double kFlatInspiration = 0.8;  // The first second's mean flow as a share of PIF.
constexpr double kLopsidedLoop = 1.5;
constexpr Tolerance kSlowVcLarger{0.2, 0.1};
constexpr double kYoungAge_y = 40;
constexpr Tolerance kLongerBlow{1, 0.2};  // In seconds.
constexpr Tolerance kVolumeResponse{0.35, 0.1};
constexpr double kResistanceResponse = 0.4;
constexpr double kObeseBmi = 30;
constexpr double kSmallErv_L = 0.3;
constexpr double kLargestSpanGap_cm = 8;
constexpr double kLargestHeightChange_cm = 3;
constexpr double kLowestBmi = 12;
constexpr double kHighestBmi = 70;
constexpr double kOversizeZ = 2.5;
constexpr double kExcessFall = 0.15;
constexpr double kSteadyExcessFall = 0.08;
constexpr double kExcessFall_L_y = 0.06;
constexpr double kNormalChangeScore = 1.96;

}  // namespace rule

struct DraftRule {
  enum class Part { headline, finding, limit };
  std::string_view id;
  Part part = Part::finding;
  std::string when;
  std::string_view source;
  /// How a headline that would otherwise say "normal" names it. Empty if it is no abnormality.
  std::string_view in_headline;
};

/// In the order of the draft. A plugin's statements stand at the rule with an empty id.
std::span<const DraftRule> draft_rules();
/// As the manual prints them.
std::string draft_rules_as_markdown();

}  // namespace pftlab
