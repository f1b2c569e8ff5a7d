#include "models/interpretation/draft_rules.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <vector>

namespace pftlab {
namespace {

constexpr std::string_view kOwnRule = "Our own";
constexpr std::string_view kErs2022 = "ERS/ATS 2022";

std::vector<DraftRule> made_rules() {
  using namespace rule;
  using enum DraftRule::Part;
  using fmt::format;
  std::vector<DraftRule> rules{
      {"pattern", headline,
       "Always. It leads with the gravest finding, gives the pattern and its degree, and never "
       "says normal above anything abnormal.",
       "The scheme"},
      {"urgent", urgency, "A result [should reach a physician today](#urgent-results).",
       "Our own; CHEST 2023"},
      {"spirometry", spirometry, "The pattern is not normal. It gives FEV1, FVC and their ratio.",
       kOwnRule},
      {"volumes", volumes, "TLC is low or high. It gives its value.", kOwnRule},
      {"check_height", doubt,
       format(
           "The height is over {:g} cm from that by arm span, or {:g} cm from an earlier visit's; "
           "BMI is under {:g} or over {:g}; or FVC, FEV1 and any TLC all have a z over {:g}.",
           kLargestSpanGap_cm, kLargestHeightChange_cm, kLowestBmi, kHighestBmi, kOversizeZ),
       kOwnRule},
      {"calibration_doubt", doubt,
       "A check that the study depends on had failed, was overdue or was switched off, or it "
       "failed next. The statement names the check and its error.",
       kOwnRule},
      {"inconsistent_volumes", doubt, "A volume is withheld because it cannot be.", kOwnRule},
      {"methods_disagree", doubt, "Gas dilution finds clearly more gas than the box.", kOwnRule},
      {"unusual_setting", doubt, "The volumes rest on a dead space that no mouthpiece has.",
       kOwnRule},
      {"slow_vc_larger", spirometry,
       format("The slow VC exceeds the FVC by over {:g} L and {:g} %. If the blows also ended "
              "early, the pattern is read from the slow VC.",
              kSlowVcLarger.absolute, 100 * kSlowVcLarger.share),
       kOwnRule},
      {"central_airway", spirometry,
       format("FEV1/PEF is over {:g} mL/(L/min), with FEF50 at least {:g} of PEF, and with "
              "FEF50/FIF50 over 1 or FEV1/FEV0.5 at least {:g}; with none of those known, a low "
              "PEF will do. Or the best inspiration is flat "
              "and under {:.0f} L/min, with FEF50/FIF50 over {:g}.",
              kHighestFev1PerPef, kFlatLimb, kHighestFev1PerFev05, 60 * kLowInspiration_L_s,
              kLopsidedLoop),
       "ECSC 1993, 2.3; the shapes are our own", "there are signs of a central airway obstruction"},
      {"fall_after_bronchodilator", bronchodilator,
       "FEV1 or FVC fell by as much as would count as a response.", kOwnRule,
       "lung function falls after the bronchodilator"},
      {"obstruction_after_bronchodilator", bronchodilator,
       "The ratio is low only after the bronchodilator.", kOwnRule,
       "obstruction appears after the bronchodilator"},
      {"decline", change,
       format(
           "An index has fallen by more than age explains and than it varies: since the last visit "
           "by its [real change](#change-over-time); from the best of {:g} years by {:g} % or "
           "more; or steadily. Or a rule for a transplant, for fibrosis or for children is met.",
           kRecent_y, 100 * kFallFromBest),
       "ATS/ERS 2005; otherwise our own"},
      {"improvement", change, "An index has risen by its real change since the last visit.",
       "ATS/ERS 2005"},
      {"stable", change, "Earlier values can be compared, and none has changed by that much.",
       "ATS/ERS 2005"},
      {"not_compared", change,
       "There are earlier visits, but they lack the same index, stage or method.", kOwnRule},
      {"low_fev1", spirometry, "FEV1 is low in a normal pattern.", kErs2022, "FEV1 is low"},
      {"hyperinflation", volumes, "TLC or FRC is high, and so is RV/TLC or FRC/TLC.", kErs2022,
       "there is hyperinflation"},
      {"air_trapping", volumes, "RV/TLC alone is high, in any pattern but restriction.", kErs2022,
       "there is air trapping"},
      {"simple_restriction", volumes, "Restriction, with an RV/TLC that is not high.", kErs2022},
      {"complex_restriction", volumes, "Restriction, with a high RV/TLC.", kErs2022},
      {"weakness", volumes,
       "TLC is low and RV/TLC is high, while neither FRC nor RV nor the ratio is low.", kOwnRule},
      {"obesity", volumes,
       format("BMI is at least {:g}, and ERV is low or under {:g} L.", kObeseBmi, kSmallErv_L),
       kOwnRule, "the volumes show the effect of obesity"},
      {"pregnancy", volumes,
       "ERV is small in someone who is pregnant. It takes the place of `obesity`.", kOwnRule},
      {"large_lungs", volumes, "TLC is high, without air trapping.", kErs2022},
      {"lower_bound", volumes,
       "The curve of a dilution or a washout shows that the gas had not finished mixing. A low TLC "
       "then gives no restriction.",
       kOwnRule},
      {"trapped_gas", volumes,
       format("The box's FRC exceeds that by dilution by over {:g} L and {:g} %.",
              kTrappedGas.absolute, 100 * kTrappedGas.share),
       kOwnRule, "some gas is trapped"},
      {"raised_resistance", volumes, "Raw or sRaw is over its limit, in an adult.", "Unconfirmed",
       "airway resistance is raised"},
      {"bronchodilator", bronchodilator,
       "Spirometry was done before and after. It says whether the rise is a response.",
       "The scheme"},
      {"too_soon", bronchodilator,
       "The best blow after the bronchodilator was made before the wait was over.", "ATS/ERS 2005"},
      {"longer_blow", bronchodilator,
       format("FVC responds, but the blow is {:g} s and {:g} % longer, and the volume at equal "
              "time does not respond.",
              kLongerBlow.absolute, 100 * kLongerBlow.share),
       "ATS/ERS 2005; the figures are our own"},
      {"volume_response", bronchodilator,
       format(
           "RV or FRC fell, or IC rose, by over {:g} L and {:g} %; or resistance fell by {:g} %.",
           kVolumeResponse.absolute, 100 * kVolumeResponse.share, 100 * kResistanceResponse),
       kOwnRule},
      {"after_bronchodilator", bronchodilator,
       "The ratio was low before. It says whether it still is.", kErs2022},
      {"response_over_time", bronchodilator,
       "Several stages followed the bronchodilator. It gives the change in FEV1 at each time.",
       kOwnRule},
      {"challenge", test,
       "A bronchial challenge was made or refused. A bronchodilator after it is read as a "
       "recovery, and never as a response.",
       "ERS 2017 and 2018"},
      {"unread_challenge", test, "Some blows name an agent that no plugin knows, or a second one.",
       kOwnRule},
      {"", test, "A test's own statement, such as `supine_fall`.", "The test"},
      {"blood", test,
       format("Hb is under {:g} g/dL, or COHb over {:g} %.", kLowestHb_g_dL, kHighestCohb_pct),
       kOwnRule},
      {"postoperative", test,
       format("`segments_removed` is given. FEV1 and gas transfer are multiplied by the share of "
              "{:g} segments that is left. Over {:g} % of predicted in both is a low risk, and "
              "under {:g} % in either a high one.",
              kSegments, kLowRisk_pct, kHighRisk_pct),
       "ACCP 2013, unconfirmed"},
      {"dysanapsis", spirometry,
       format(
           "The ratio alone is low, without a response, in someone under {:g} or who never smoked.",
           kYoungAge_y),
       "ERS/ATS 2022; the age is our own"},
      {"advice", volumes, "Another measurement would settle the pattern.", kErs2022},
      {"gold", limit, "GOLD is chosen, and nothing was measured after a bronchodilator.", "GOLD"},
      {"borrowed", limit, "ECSC 1993 is chosen, which grades no severity.", kOwnRule},
      {"single_breath", limit, "A single-breath TLC is low.", kErs2022},
      {"no_plateau", limit, "The blow that gave the FVC ended without a plateau.", "ATS/ERS 2019"},
      {"near_limit", limit,
       format("A z lies within {:g} of a limit that would change the pattern.", kNearLimitZ),
       kOwnRule},
      {"outside_reference", limit,
       "FEV1, FVC or a static volume was measured, and has no prediction. It is then judged at the "
       "nearest age that has one.",
       kOwnRule},
      {"reference_ancestry", limit,
       "An abnormal volume rests on European equations, in someone of another group. Or no group "
       "is given, and TLC is low by them beside a normal FVC.",
       kErs2022},
      {"preparation", limit,
       "A drug was not withheld, the patient had just smoked, or a contraindication applied.",
       "ATS/ERS 2019"},
      {"unsigned_visit", limit, "An earlier visit has not been signed yet.", kOwnRule},
      {"typed", limit, "A value of this study, or of an earlier visit, was typed.", kOwnRule},
      {"overruled", limit, "A value rests on a trial that was accepted by hand.", kOwnRule},
      {"quality", limit, "Always, from every grade on the page.", "ATS 2017"},
      {"unreadable", limit, "A recording could not be analysed.", kOwnRule},
  };
  std::ranges::stable_sort(rules, {}, &DraftRule::part);
  return rules;
}

}  // namespace

std::span<const DraftRule> draft_rules() {
  static const std::vector<DraftRule> rules = made_rules();
  return rules;
}

const DraftRule& rule_of(std::string_view id) {
  const auto rules = draft_rules();
  const auto found = std::ranges::find(rules, id, &DraftRule::id);
  return found != rules.end() ? *found : *std::ranges::find(rules, "", &DraftRule::id);
}

std::string draft_rules_as_markdown() {
  std::string text = "| Line | Statement | It is made when | Source |\n|---|---|---|---|\n";
  for (const DraftRule& one : draft_rules()) {
    text += fmt::format("| {} | {} | {} | {} |\n",
                        std::array{"Headline", "Urgency", "Doubt", "Spirometry", "Volumes",
                                   "Bronchodilator", "Its own", "Change", "Limit"}
                            .at(static_cast<std::size_t>(one.part)),
                        one.id.empty() ? "Any other" : fmt::format("`{}`", one.id), one.when,
                        one.source);
  }
  return text;
}

}  // namespace pftlab
