#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/airway_signs.hpp"
#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

void describe_resistance(Drafting& draft) {
  if (!(draft.subject.age_y >= kAdultAge_y)) return;
  std::vector<Phrase> reasons;
  if (const auto raw = draft.value("Raw"); raw > draft.reading.highest_raw_kPa_s_L)
    reasons.push_back(phrase("Raw {} is over the usual {:.2f}", format_with_unit("Raw", *raw),
                             draft.reading.highest_raw_kPa_s_L));
  const bool only_specific = reasons.empty();
  if (draft.is_high("sRaw")) reasons.push_back(against_limits("sRaw", *draft.score("sRaw")));
  if (!reasons.empty())
    draft.say(
        "raised_resistance",
        only_specific ? "Specific airway resistance is raised." : "Airway resistance is raised.",
        reasons, {"Raw", "sRaw"});
}

void describe_central_airway(Drafting& draft) {
  const auto peak =
      draft.reading.references.nearest_score("PEF", draft.value("PEF"), draft.subject);
  const bool has_low_peak = !peak || peak->low();
  std::vector<Phrase> reasons = signs_of_flat_expiration(draft.lead.values, has_low_peak);
  const double mid = draft.value("FEF50_FIF50").value_or(0);
  Phrase shape =
      mid == 0 ? "Peak flow is low for the FEV1, as in a central airway obstruction"
      : mid < 1 / rule::kLopsidedLoop
          ? "The expiratory limb is flat, as in a variable intrathoracic obstruction of the "
            "central airway"
          : "Both limbs of the loop are flat, as in a fixed obstruction of the central airway";
  if (reasons.empty()) {
    reasons = signs_of_flat_inspiration(draft.lead.values);
    shape =
        "The inspiratory limb is flat, as in a variable extrathoracic obstruction of the central "
        "airway";
  }
  if (reasons.empty()) return;
  Statement& said =
      draft.say("central_airway",
                phrase("{}: if effort was good, image or inspect the larynx and trachea.", shape),
                reasons, {"FEV1_PEF", "FEF50_FIF50", "FEV1_FEV0.5", "PIF"});
  said.in_headline = rule_of(said.id).in_headline;
  said.gravity = Gravity::marked;
  const std::vector<Visit>& earlier = draft.circumstances.earlier;
  const auto last = std::ranges::max_element(earlier, {}, &Visit::date);
  if (last == earlier.end() || (signs_of_flat_expiration(last->values, true).empty() &&
                                signs_of_flat_inspiration(last->values).empty()))
    said.urgent = "the signs of a narrow central airway have not been seen before";
}

void describe_slow_vc(Drafting& draft) {
  const auto slow_L = draft.larger_slow_vc_L();
  if (!slow_L) return;
  const double fvc_L = *draft.value("FVC");
  const auto ratio = draft.slow_ratio();
  const bool hides = ratio && ratio->low() && !draft.is_low("FEV1_FVC");
  const Phrase gap =
      phrase("The slow VC ({:.2f} L) is well above the FVC ({:.2f} L)", *slow_L, fvc_L);
  std::vector<Phrase> reasons{phrase("They differ by {:.2f} L, over {:.2f} L", *slow_L - fvc_L,
                                     rule::kSlowVcLarger.of(fvc_L))};
  if (ratio) reasons.push_back(against_limits("FEV1_VC", *ratio));
  draft.say("slow_vc_larger",
            hides
                ? phrase("{}, so FEV1/FVC hides obstruction: FEV1/VC is {:.2f}.", gap, ratio->value)
            : draft.obstructed()
                ? phrase("{}, so FEV1/FVC understates the obstruction.", gap)
                : phrase("{}, so the forced blows were incomplete or closed some airways.", gap),
            reasons, {"FVC", "FEV1_FVC", "FEV1_VC"});
}

bool may_be_dysanapsis(const Drafting& draft) {
  const bool responds = draft.result.response && draft.result.response->significant();
  const bool has_other_signs = std::ranges::any_of(draft_rules(), [&](const DraftRule& one) {
    return !one.in_headline.empty() && draft.has_said(one.id);
  });
  return draft.result.pattern == Pattern::obstruction && !responds && !has_other_signs &&
         !draft.has_said("slow_vc_larger") &&
         (draft.subject.has_never_smoked || draft.subject.age_y < rule::kYoungAge_y);
}

}  // namespace

void describe_airways(Drafting& draft) {
  describe_resistance(draft);
  describe_central_airway(draft);
}

void describe_spirometry(Drafting& draft) {
  describe_slow_vc(draft);
  const auto& fev1 = draft.result.scores.fev1;
  if (!fev1 || !draft.result.pattern) return;
  const Phrase reason = against_limits("FEV1", *fev1);
  if (const ChartScores& scores = draft.result.scores;
      draft.result.pattern != Pattern::normal && scores.capacity && scores.ratio)
    draft.say(
        "spirometry",
        phrase("FEV1 is {}, {} is {}, and {} is {:.2f}.", with_percent("FEV1", *fev1),
               draft.capacity_index(), with_percent("FVC", *scores.capacity),
               label_of_index(draft.ratio_index()), std::round(100 * scores.ratio->value) / 100),
        {reason}, {"FEV1", draft.capacity_index(), draft.ratio_index()});
  if (draft.result.pattern == Pattern::normal && fev1->low())
    draft.say("low_fev1",
              phrase("FEV1 is {:.0f} % of predicted, which may be early obstruction or "
                     "restriction, or a short breath in.",
                     fev1->percent()),
              {reason}, {"FEV1"});
  if (!fev1->low() && may_be_dysanapsis(draft))
    draft.say("dysanapsis", "Without symptoms, the low ratio may be a normal variant (dysanapsis).",
              {reason}, {"FEV1", draft.ratio_index()});
}

}  // namespace pftlab
