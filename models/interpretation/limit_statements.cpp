#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

void describe_missing_references(Drafting& draft) {
  std::vector<Phrase> labels;
  std::vector<Phrase> reasons;
  for (const char* index : {"FEV1", "FVC", "TLC", "FRC", "RV"}) {
    const Predicted predicted =
        draft.reading.references.predict(index, draft.subject, draft.lead.method_name);
    const auto* reason = std::get_if<Phrase>(&predicted);
    if (reason == nullptr || !draft.value(index)) continue;
    labels.emplace_back(std::string(index));
    if (std::ranges::count(reasons, *reason) == 0) reasons.push_back(*reason);
  }
  if (labels.empty() || subject_problem(draft.subject)) return;
  std::vector<Phrase> measured;
  for (const char* index : {"FEV1_FVC", "TLC", "RV_TLC"}) {
    if (draft.value(index) && !draft.score(index))
      measured.push_back(phrase("{} is {}", index_info(index).label,
                                format_with_unit(index, *draft.value(index))));
  }
  const Phrase lacking =
      phrase("There is no predicted value for {}: {}.", listed(labels), Phrase(reasons.front()));
  draft.say(
      "outside_reference",
      measured.empty() ? lacking : in_turn({lacking, phrase("As measured, {}.", listed(measured))}),
      reasons, {"FEV1_FVC", "TLC", "RV_TLC"});
}

void describe_ancestry(Drafting& draft) {
  const std::string& group = draft.subject.group;
  const EquationSet* set = draft.reading.references.set_for("TLC");
  const bool european = set != nullptr && (set->id == "gli-2021" || set->id == "ecsc-1993");
  const auto& tlc = draft.result.scores.tlc;
  if (group.empty() || group == "caucasian" || !european || !tlc ||
      (!tlc->low() && !draft.has_said("air_trapping") && !draft.has_said("hyperinflation")))
    return;
  draft.say(
      "reference_ancestry",
      phrase(tlc->low() ? "TLC is low by {}, which was made for Europeans and predicts too much "
                          "for many others: do not rest a diagnosis on it alone."
                        : "The static volumes are judged by {}, which was made for Europeans.",
             set->title),
      {against_limits("TLC", *tlc), phrase("The group is {}", group)}, {"TLC", "FVC"});
}

void describe_early_end(Drafting& draft) {
  if (!draft.lead.ended_early || !draft.value("FVC")) return;
  draft.say("no_plateau",
            "The blows ended without a plateau, so the true FVC may be larger and FEV1/FVC lower.",
            {phrase("The blow that gave the FVC lasted {:.1f} s", draft.value("FET").value_or(0))},
            {"FVC", "FET"});
}

}  // namespace

void describe_limits(Drafting& draft) {
  describe_missing_references(draft);
  describe_ancestry(draft);
  describe_early_end(draft);
  auto grades = draft.circumstances.grades;
  const bool is_repeatable = grades.empty() || draft.circumstances.is_repeatable;
  if (grades.empty()) {
    for (const auto& [index, grade] : draft.pre.grades) grades.emplace_back(index, grade);
    for (const auto& [index, grade] : draft.post.grades)
      grades.emplace_back(phrase("{} after bronchodilator", index), grade);
  }
  if (Statement quality = quality_statement(grades, is_repeatable); !quality.text.empty())
    draft.result.statements.push_back(std::move(quality));
}

}  // namespace pftlab
