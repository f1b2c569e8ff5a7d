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
constexpr double kWeeksApart_y = 0.25;
constexpr double kFev1ChangeInWeeks = 0.12;
constexpr double kRecent_y = 3;
constexpr double kFallFromBest = 0.15;  // The best of several lies above the true level.
constexpr double kSlopeOver_y = 5;
constexpr double kSteadyFall = 0.12;
constexpr double kLongSteadyFall = 0.10;  // Over five visits or more.
constexpr double kTransplantSearch = 0.10;
constexpr double kTransplantDysfunction = 0.20;
constexpr double kTransplantApart_y = 21 / 365.25;
constexpr double kSuddenFall = 0.20;
constexpr double kSudden_y = 0.5;
constexpr double kLowestPercent = 30;
constexpr double kVentilationFvc_pct = 50;
constexpr double kLowestHb_g_dL = 8;
constexpr double kHighestCohb_pct = 10;
constexpr double kSegments = 19;
constexpr double kLowRisk_pct = 60;
constexpr double kHighRisk_pct = 30;
constexpr double kNormalChangeScore = 1.96;

}  // namespace rule

struct DraftRule {
  /// Each is a line of the draft, and so is the statement of each further test.
  enum class Part {
    headline,
    urgency,
    doubt,
    spirometry,
    volumes,
    bronchodilator,
    test,
    change,
    limit
  };
  std::string_view id;
  Part part = Part::test;
  std::string when;
  std::string_view source;
  /// How a headline that would otherwise say "normal" names it. Empty if it is no abnormality.
  std::string_view in_headline;
};

/// In the order of the draft. A plugin's statements stand at the rule with an empty id.
std::span<const DraftRule> draft_rules();
const DraftRule& rule_of(std::string_view id);
/// As the manual prints them.
std::string draft_rules_as_markdown();

}  // namespace pftlab
