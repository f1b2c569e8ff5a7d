#include "models/interpretation/airway_signs.hpp"

#include "models/interpretation/draft_rules.hpp"

namespace pftlab {
/// Emphysema lowers the peak as much, but its limb then sags.
std::vector<Phrase> signs_of_flat_expiration(const Values& values, bool has_low_peak) {
  auto empey = values.find("FEV1_PEF");
  if (!empey && values.has("FEV1") && values.has("PEF"))
    empey = 1000 * values.at("FEV1") / (60 * values.at("PEF"));
  const bool sags = values.has("FEF50") && values.has("PEF") &&
                    values.at("FEF50") < rule::kFlatLimb * values.at("PEF");
  if (!(empey > rule::kHighestFev1PerPef) || sags) return {};
  std::vector<Phrase> reasons{
      phrase("FEV1/PEF {:.1f} mL/(L/min) is over {:g}", *empey, rule::kHighestFev1PerPef)};
  if (const auto mid = values.find("FEF50_FIF50"); mid > 1)
    reasons.push_back(phrase("FEF50/FIF50 {:.2f} is over 1", *mid));
  if (const auto early = values.find("FEV1_FEV0.5"); early >= rule::kHighestFev1PerFev05)
    reasons.push_back(
        phrase("FEV1/FEV0.5 {:.2f} is at least {:g}", *early, rule::kHighestFev1PerFev05));
  // Typed results have no more to go by.
  const bool stands_alone =
      has_low_peak && !values.has("FEF50_FIF50") && !values.has("FEV1_FEV0.5");
  return reasons.size() > 1 || stands_alone ? reasons : std::vector<Phrase>();
}

/// Healthy people often breathe in slowly, but not at one flow throughout.
std::vector<Phrase> signs_of_flat_inspiration(const Values& values) {
  const auto peak_L_s = values.find("PIF");
  const auto mid = values.find("FEF50_FIF50");
  if (!peak_L_s || *peak_L_s >= rule::kLowInspiration_L_s || !(mid > rule::kLopsidedLoop) ||
      !(values.find("FIV1") >= rule::kFlatInspiration * *peak_L_s))
    return {};
  return {phrase("The best inspiration is flat at {:.2f} L/s", *peak_L_s),
          phrase("FEF50/FIF50 {:.2f} is over {:g}", *mid, rule::kLopsidedLoop)};
}

}  // namespace pftlab
