#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

void say_of_volumes(Drafting& draft, std::string id, const Phrase& text,
                    std::vector<Phrase> reasons) {
  draft.say(std::move(id), text, std::move(reasons),
            {"TLC", "FRC", "RV", "ERV", "RV_TLC", "FRC_TLC"});
}

std::vector<Phrase> reasons_for(const Drafting& draft,
                                std::initializer_list<std::string_view> indices) {
  std::vector<Phrase> reasons;
  for (const std::string_view index : indices) {
    if (const auto score = draft.score(index)) reasons.push_back(against_limits(index, *score));
  }
  return reasons;
}

void describe_obesity(Drafting& draft) {
  const auto erv_L = draft.value("ERV");
  if (!erv_L || (!draft.is_low("ERV") && *erv_L >= rule::kSmallErv_L)) return;
  std::vector<Phrase> reasons = reasons_for(draft, {"ERV", "FRC"});
  if (draft.subject.is_pregnant) {
    reasons.emplace_back("The patient is pregnant");
    return say_of_volumes(draft, "pregnancy",
                          phrase("The small ERV ({:.2f} L) is usual in pregnancy.", *erv_L),
                          reasons);
  }
  if (!(draft.bmi() >= rule::kObeseBmi)) return;
  reasons.push_back(phrase("BMI {:.1f} is at least {:g}", *draft.bmi(), rule::kObeseBmi));
  say_of_volumes(
      draft, "obesity",
      phrase(draft.is_low("FRC")
                 ? "The small ERV ({:.2f} L) and the low FRC are typical of obesity (BMI {:.0f})."
                 : "The small ERV ({:.2f} L) is typical of obesity (BMI {:.0f}).",
             *erv_L, *draft.bmi()),
      reasons);
}

void describe_restriction(Drafting& draft) {
  if (!draft.score("RV_TLC")) return;
  const std::vector<Phrase> reasons = reasons_for(draft, {"TLC", "RV_TLC"});
  if (!draft.is_high("RV_TLC")) {
    if (!draft.has_said("obesity"))
      say_of_volumes(draft, "simple_restriction",
                     "The volumes are reduced in proportion (simple restriction).", reasons);
    return;
  }
  const bool looks_weak = draft.score("FRC") && !draft.is_low("FRC") && !draft.is_low("RV") &&
                          !draft.has_said("obesity");
  say_of_volumes(draft, "complex_restriction",
                 looks_weak || draft.has_said("obesity")
                     ? "The vital capacity is reduced out of proportion (complex restriction)."
                     : "The vital capacity is reduced out of proportion (complex restriction), as "
                       "in weakness, chest wall disease or hidden obstruction.",
                 reasons);
  if (looks_weak)
    say_of_volumes(draft, "weakness",
                   "With FRC and RV preserved, this suggests weak respiratory muscles: measure the "
                   "mouth pressures, and the VC lying down.",
                   reasons_for(draft, {"TLC", "FRC", "RV", "RV_TLC"}));
}

void describe_excess(Drafting& draft) {
  const bool traps = draft.is_high("RV_TLC");
  const bool is_large = draft.is_high("TLC") || (draft.is_high("FRC") && !draft.is_low("TLC"));
  if (is_large && (traps || (draft.is_high("FRC") && draft.is_high("FRC_TLC")))) {
    say_of_volumes(
        draft, "hyperinflation",
        traps ? phrase("There is hyperinflation, with air trapping (RV/TLC {:.2f}).",
                       *draft.value("RV_TLC"))
              : phrase("There is hyperinflation (FRC/TLC {:.2f}).", *draft.value("FRC_TLC")),
        reasons_for(draft, {"RV_TLC", "FRC_TLC", "TLC", "FRC"}));
  } else if (traps) {
    say_of_volumes(draft, "air_trapping",
                   phrase(draft.result.pattern == Pattern::normal
                              ? "RV/TLC is raised at {:.2f}, which can be an early sign of airway "
                                "disease, or of a short breath out."
                              : "There is air trapping (RV/TLC {:.2f}).",
                          *draft.value("RV_TLC")),
                   reasons_for(draft, {"RV_TLC"}));
  } else if (draft.is_high("TLC") && !draft.has_said("check_height")) {
    say_of_volumes(draft, "large_lungs", "The lungs are large, without air trapping.",
                   reasons_for(draft, {"TLC"}));
  }
}

}  // namespace

void describe_volumes(Drafting& draft) {
  describe_obesity(draft);
  const auto trapped_L = draft.value("trapped_gas");
  if (const double limit_L = rule::kTrappedGas.of(draft.value("FRC").value_or(0));
      trapped_L > limit_L)
    draft.say("trapped_gas",
              phrase("The body box finds {:.2f} L of gas that {} does not reach.", *trapped_L,
                     Phrase(draft.lead.tracer)),
              {phrase("The FRCs differ by {:.2f} L, over {:.2f} L", *trapped_L, limit_L)},
              {"trapped_gas"});
  if (draft.lead.is_lower_bound)
    say_of_volumes(draft, "lower_bound",
                   phrase("The {} had not finished mixing, so FRC and TLC are lower bounds.",
                          Phrase(draft.lead.method_name)),
                   {"Its curve shows gas that is ventilated too slowly to be measured"});

  const ChartScores& scores = draft.result.scores;
  if (!scores.tlc) return;
  if (scores.tlc->low() || scores.tlc->high())
    say_of_volumes(draft, "volumes", phrase("TLC is {}.", with_percent("TLC", *scores.tlc)),
                   reasons_for(draft, {"TLC"}));
  if (draft.result.pattern == Pattern::restriction)
    describe_restriction(draft);
  else
    describe_excess(draft);
  if (scores.method == VolumeMethod::single_breath && scores.tlc->low())
    say_of_volumes(draft, "single_breath",
                   "The single-breath TLC is low, which does not establish restriction.",
                   reasons_for(draft, {"TLC"}));
}

}  // namespace pftlab
