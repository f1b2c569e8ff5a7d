#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

Response judged(const Drafting& draft, const Values& before, const Values& after) {
  return judge_response(draft.reading.response_criterion(), before, after,
                        draft.reading.references.predicted_values({"FEV1", "FVC"}, draft.subject));
}

/// A fall counts as the same rise would.
void describe_fall(Drafting& draft) {
  Values mirrored;
  for (const Change& change : draft.result.response->changes)
    mirrored.set(change.index, draft.pre.values.at(change.index) - change.rise_L);
  std::vector<Phrase> falls;
  std::vector<Phrase> reasons;
  for (const Change& change : judged(draft, draft.pre.values, mirrored).changes) {
    if (!change.significant) continue;
    falls.push_back(phrase("{} falls by {:.2f} L", change.index, change.rise_L));
    reasons.push_back(phrase("{}; a rise counts from {}", falls.back(),
                             draft.reading.response_criterion().description()));
  }
  if (!falls.empty())
    draft.say(
        "fall_after_bronchodilator",
        phrase("{} after the bronchodilator: if effort was as good, consider bronchoconstriction "
               "from the drug or the blows, and see the patient before they leave.",
               listed(falls)),
        reasons, {"FEV1", "FVC"});
}

/// Compares the volumes at the latest fixed time that the shorter blow reached.
bool blew_longer(Drafting& draft) {
  const Values& before = draft.pre.values;
  const Values& after = draft.post.values;
  const auto& changes = draft.result.response->changes;
  const auto fvc = std::ranges::find(changes, "FVC", &Change::index);
  if (fvc == changes.end() || !fvc->significant || !before.has("FET") || !after.has("FET"))
    return false;
  const double before_s = before.at("FET");
  const char* timed = before_s >= 6 ? "FEV6" : before_s >= 3 ? "FEV3" : "FEV1";
  if (after.at("FET") - before_s <= rule::kLongerBlow.of(before_s) || !before.has(timed) ||
      !after.has(timed))
    return false;
  const double rise_L = after.at(timed) - before.at(timed);
  if (judged(draft, {{"FVC", before.at("FVC")}}, {{"FVC", before.at("FVC") + rise_L}})
          .significant())
    return false;
  draft.say("longer_blow",
            phrase("FVC rises by {:.2f} L only because the blow was longer ({:.1f} s against "
                   "{:.1f} s), which is no response.",
                   fvc->rise_L, after.at("FET"), before_s),
            {phrase("{} changes by {:+.2f} L", timed, rise_L)}, {"FVC", "FET", timed});
  return true;
}

void describe_volume_response(Drafting& draft) {
  std::vector<Phrase> parts;
  std::vector<Phrase> reasons;
  const auto note = [&](const char* index, const Phrase& words) {
    parts.push_back(words);
    reasons.push_back(phrase("{} was {} and is {}", index,
                             format_with_unit(index, draft.pre.values.at(index)),
                             format_with_unit(index, draft.post.values.at(index))));
  };
  for (const std::string index : {"RV", "FRC", "IC"}) {
    const auto before = draft.pre.values.find(index);
    const auto after = draft.post.values.find(index);
    if (!before || !after || (index != "IC" && draft.pre.method != draft.post.method)) continue;
    const double gain_L = index == "IC" ? *after - *before : *before - *after;
    if (gain_L > rule::kVolumeResponse.of(*before))
      note(index.c_str(),
           phrase(index == "IC" ? "{} rises by {:.2f} L" : "{} falls by {:.2f} L", index, gain_L));
  }
  for (const char* index : {"sRaw", "Raw"}) {
    const auto before = draft.pre.values.find(index);
    const auto after = draft.post.values.find(index);
    if (!before || !after) continue;
    if (1 - *after / *before >= rule::kResistanceResponse)
      note(index, phrase("{} falls by {:.0f} %", index, 100 * (1 - *after / *before)));
    break;
  }
  if (!parts.empty())
    draft.say("volume_response",
              phrase("After the bronchodilator, {}, which is a clear improvement.", listed(parts)),
              reasons, {"RV", "FRC", "IC", "sRaw"});
}

void describe_ratio_after(Drafting& draft) {
  const Scheme scheme = draft.reading.scheme;
  const ChartScores after = chart_scores(draft.subject, draft.post, draft.reading);
  if (scheme == Scheme::gold || !draft.result.lows.ratio || !after.ratio) return;
  const std::string_view index = uses_largest_vc(scheme) ? "FEV1_VC" : "FEV1_FVC";
  const std::vector<Phrase> reasons{against_limits(index, *after.ratio)};
  const Values values{{"FEV1_FVC", after.ratio->value}};
  auto& statements = draft.result.statements;
  // A ratio from blows that end early is too high, and so proves no recovery.
  if (draft.obstructed() && (after.ratio->low() || !draft.post.ended_early))
    statements.push_back(Statement::of("after_bronchodilator",
                                       after.ratio->low()
                                           ? "Obstruction persists after the bronchodilator."
                                           : "The ratio becomes normal after the bronchodilator.",
                                       reasons, values));
  if (!draft.obstructed() && after.ratio->low())
    statements.push_back(Statement::of("obstruction_after_bronchodilator",
                                       phrase("{} is low only after the bronchodilator ({:.2f}), "
                                              "so there is obstruction that the first blows hid.",
                                              index_info(index).label, after.ratio->value),
                                       reasons, values));
}

Statement statement_of_response(const Drafting& draft, bool longer) {
  Response response = *draft.result.response;
  if (longer)
    std::erase_if(response.changes, [](const Change& change) { return change.index == "FVC"; });
  Statement statement = response_statement(response);
  if (response.significant() || response.changes.empty()) return statement;
  const Phrase words =
      draft.has_said("fall_after_bronchodilator") ? "The bronchodilator brings no rise that counts."
      : longer ? phrase("FEV1 does not respond to the bronchodilator ({:+.2f} L).",
                        response.changes.front().rise_L)
      : draft.has_said("volume_response") ? "FEV1 and FVC do not respond to the bronchodilator."
                                          : statement.text;
  return Statement::of(statement.id, words, statement.reasons, statement.values);
}

}  // namespace

void describe_bronchodilator(Drafting& draft) {
  describe_volume_response(draft);
  if (!draft.pre.values.has("FEV1") || !draft.post.values.has("FEV1")) return;
  draft.result.response = judged(draft, draft.pre.values, draft.post.values);
  describe_fall(draft);
  const bool longer = blew_longer(draft);
  draft.result.statements.push_back(statement_of_response(draft, longer));
  describe_ratio_after(draft);
}

}  // namespace pftlab
