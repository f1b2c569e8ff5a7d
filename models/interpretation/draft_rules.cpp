#include "models/interpretation/draft_rules.hpp"

#include <fmt/core.h>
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
  return {
      {"pattern", headline,
       "Always. It gives the pattern and its severity, and never says normal above an abnormal "
       "finding.",
       "The scheme"},
      {"check_height", finding,
       format(
           "The height is over {:g} cm from that by arm span, or {:g} cm from an earlier visit's; "
           "BMI is under {:g} or over {:g}; or FVC, FEV1 and any TLC all have a z over {:g}.",
           kLargestSpanGap_cm, kLargestHeightChange_cm, kLowestBmi, kHighestBmi, kOversizeZ),
       kOwnRule},
      {"inconsistent_volumes", finding, "A volume is withheld because it cannot be.", kOwnRule},
      {"methods_disagree", finding, "Gas dilution finds clearly more gas than the box.", kOwnRule},
      {"unusual_setting", finding, "The volumes rest on a dead space that no mouthpiece has.",
       kOwnRule},
      {"slow_vc_larger", finding,
       format("The slow VC exceeds the FVC by over {:g} L and {:g} %. If the blows also ended "
              "early, the pattern is read from the slow VC.",
              kSlowVcLarger.absolute, 100 * kSlowVcLarger.share),
       kOwnRule},
      {"central_airway", finding,
       format("FEV1/PEF is over {:g} mL/(L/min), with FEF50 at least {:g} of PEF, and with "
              "FEF50/FIF50 over 1 or FEV1/FEV0.5 at least {:g}. Or the best inspiration is flat "
              "and under {:.0f} L/min, with FEF50/FIF50 over {:g}.",
              kHighestFev1PerPef, kFlatLimb, kHighestFev1PerFev05, 60 * kLowInspiration_L_s,
              kLopsidedLoop),
       "ECSC 1993, 2.3; the shapes are our own", "the loop suggests a central airway obstruction"},
      {"fall_after_bronchodilator", finding,
       "FEV1 or FVC fell by as much as would count as a response.", kOwnRule,
       "lung function falls after the bronchodilator"},
      {"obstruction_after_bronchodilator", finding,
       "The ratio is low only after the bronchodilator.", kOwnRule,
       "obstruction appears after the bronchodilator"},
      {"decline", finding,
       format("In adults, FEV1 or FVC has fallen {:g} % more than age explains; or over three "
              "visits by {:g} % and {:g} mL a year more, beyond the slope's 95 % interval. In "
              "children, the change score is under -{:g}.",
              100 * kExcessFall, 100 * kSteadyExcessFall, 1000 * kExcessFall_L_y,
              kNormalChangeScore),
       "ERS/ATS 2022 for children; otherwise our own", "lung function is declining"},
      {"low_fev1", finding, "FEV1 is low in a normal pattern.", kErs2022, "FEV1 is low"},
      {"hyperinflation", finding, "TLC or FRC is high, and so is RV/TLC or FRC/TLC.", kErs2022,
       "there is hyperinflation"},
      {"air_trapping", finding, "RV/TLC alone is high, in any pattern but restriction.", kErs2022,
       "there is air trapping"},
      {"simple_restriction", finding, "Restriction, with an RV/TLC that is not high.", kErs2022},
      {"complex_restriction", finding, "Restriction, with a high RV/TLC.", kErs2022},
      {"weakness", finding,
       "TLC is low and RV/TLC is high, while neither FRC nor RV nor the ratio is low.", kOwnRule},
      {"obesity", finding,
       format("BMI is at least {:g}, and ERV is low or under {:g} L.", kObeseBmi, kSmallErv_L),
       kOwnRule, "the volumes show the effect of obesity"},
      {"large_lungs", finding, "TLC is high, without air trapping.", kErs2022},
      {"trapped_gas", finding,
       format("The box's FRC exceeds that by dilution by over {:g} L and {:g} %.",
              kTrappedGas.absolute, 100 * kTrappedGas.share),
       kOwnRule, "some gas is trapped"},
      {"raised_resistance", finding, "Raw or sRaw is over its limit, in an adult.", "Unconfirmed",
       "airway resistance is raised"},
      {"bronchodilator", finding,
       "Spirometry was done before and after. It says whether the rise is a response.",
       "The scheme"},
      {"too_soon", finding,
       "The best blow after the bronchodilator was made before the wait was over.", "ATS/ERS 2005"},
      {"longer_blow", finding,
       format("FVC responds, but the blow is {:g} s and {:g} % longer, and the volume at equal "
              "time does not respond.",
              kLongerBlow.absolute, 100 * kLongerBlow.share),
       "ATS/ERS 2005; the figures are our own"},
      {"volume_response", finding,
       format(
           "RV or FRC fell, or IC rose, by over {:g} L and {:g} %; or resistance fell by {:g} %.",
           kVolumeResponse.absolute, 100 * kVolumeResponse.share, 100 * kResistanceResponse),
       kOwnRule},
      {"after_bronchodilator", finding, "The ratio was low before. It says whether it still is.",
       kErs2022},
      {"response_over_time", finding,
       "Several stages followed the bronchodilator. It gives the change in FEV1 at each time.",
       kOwnRule},
      {"challenge", finding,
       "A bronchial challenge was made or refused. A bronchodilator after it is read as a "
       "recovery, and never as a response.",
       "ERS 2017 and 2018"},
      {"unread_challenge", finding,
       "Some blows name an agent that no plugin knows, or a second one.", kOwnRule},
      {"", finding, "A test's own statement, such as `supine_fall`.", "The test"},
      {"dysanapsis", finding,
       format(
           "The ratio alone is low, without a response, in someone under {:g} or who never smoked.",
           kYoungAge_y),
       "ERS/ATS 2022; the age is our own"},
      {"advice", finding, "Another measurement would settle the pattern.", kErs2022},
      {"gold", limit, "GOLD is chosen, and nothing was measured after a bronchodilator.", "GOLD"},
      {"borrowed", limit, "ECSC 1993 is chosen, which grades no severity.", kOwnRule},
      {"single_breath", limit, "A single-breath TLC is low.", kErs2022},
      {"no_plateau", limit, "The blow that gave the FVC ended without a plateau.", "ATS/ERS 2019"},
      {"near_limit", limit,
       format("A z lies within {:g} of a limit that would change the pattern.", kNearLimitZ),
       kOwnRule},
      {"outside_reference", limit,
       "FEV1, FVC or a static volume was measured, and has no prediction.", kOwnRule},
      {"reference_ancestry", limit,
       "An abnormal volume rests on European equations, in someone of another group.", kErs2022},
      {"typed", limit, "A value of this study, or of an earlier visit, was typed.", kOwnRule},
      {"overruled", limit, "A value rests on a trial that was accepted by hand.", kOwnRule},
      {"quality", limit, "Always, from every grade on the page.", "ATS 2017"},
      {"unreadable", limit, "A recording could not be analysed.", kOwnRule},
  };
}

}  // namespace

std::span<const DraftRule> draft_rules() {
  static const std::vector<DraftRule> rules = made_rules();
  return rules;
}

std::string draft_rules_as_markdown() {
  std::string text = "| Part | Statement | It is made when | Source |\n|---|---|---|---|\n";
  for (const DraftRule& one : draft_rules()) {
    text += fmt::format(
        "| {} | {} | {} | {} |\n",
        std::array{"Headline", "Finding", "Limit"}.at(static_cast<std::size_t>(one.part)),
        one.id.empty() ? "Any other" : fmt::format("`{}`", one.id), one.when, one.source);
  }
  return text;
}

}  // namespace pftlab
