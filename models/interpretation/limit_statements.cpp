#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"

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
  std::vector<Phrase> lows;
  Gravity gravity = Gravity::mild;
  std::optional<double> at_age_y;
  for (const char* index : {"FEV1_FVC", "FEV1", "FVC", "TLC"}) {
    const auto nearest = draft.score(index) ? std::nullopt
                                            : draft.reading.references.nearest_score(
                                                  index, draft.value(index), draft.subject,
                                                  draft.lead.method_name, &at_age_y);
    if (!nearest || !nearest->low()) continue;
    lows.push_back(phrase("{} is low ({:.0f} % of that predicted at age {:g})",
                          label_of_index(index), nearest->percent(), *at_age_y));
    gravity = std::max(gravity, gravity_of(*nearest));
  }
  const Phrase by_nearest =
      !at_age_y ? Phrase()
      : lows.empty()
          ? phrase("By the limits at age {:g}, the nearest that there are, nothing is low.",
                   *at_age_y)
          : phrase("The limits are those at age {:g}, the nearest that there are.", *at_age_y);
  Statement& said = draft.say(
      "outside_reference",
      in_turn({lacking, measured.empty() ? Phrase() : phrase("As measured, {}.", listed(measured)),
               by_nearest}),
      reasons, {"FEV1_FVC", "TLC", "RV_TLC"});
  said.in_headline = in_turn(lows, ", ");
  said.gravity = gravity;
}

void describe_ancestry(Drafting& draft) {
  const std::string& group = draft.subject.group;
  const EquationSet* set = draft.reading.references.set_for("TLC");
  const bool european = set != nullptr && (set->id == "gli-2021" || set->id == "ecsc-1993");
  const auto& tlc = draft.result.scores.tlc;
  const bool rests_on_it_alone =
      european && tlc && tlc->low() && draft.result.lows.capacity == false &&
      std::ranges::all_of(draft.result.statements, &Phrase::empty, &Statement::in_headline) &&
      draft.reading.references.set_for("FVC")->id == "gli-global";
  if ((group.empty() && !rests_on_it_alone) || group == "caucasian" || !european || !tlc ||
      (!tlc->low() && !draft.has_said("air_trapping") && !draft.has_said("hyperinflation")))
    return;
  draft.say(
      "reference_ancestry",
      phrase(tlc->low() ? "TLC is low by {}, which was made for Europeans and predicts too much "
                          "for many others: do not rest a diagnosis on it alone."
                        : "The static volumes are judged by {}, which was made for Europeans.",
             set->title),
      {against_limits("TLC", *tlc),
       group.empty() ? "No group is given" : phrase("The group is {}", group)},
      {"TLC", "FVC"});
}

void describe_unsigned_visits(Drafting& draft) {
  std::vector<std::string> dates;
  for (const Visit& visit : draft.circumstances.earlier) {
    if (visit.is_unsigned) add_once(dates, to_string(visit.date));
  }
  if (!dates.empty())
    draft.say("unsigned_visit", phrase("The earlier visit of {} is not signed yet.", joined(dates)),
              {"No physician has read its values"}, {});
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
  describe_unsigned_visits(draft);
  auto grades = draft.circumstances.grades;
  const bool is_repeatable = grades.empty() || draft.circumstances.is_repeatable;
  if (grades.empty()) {
    for (const auto& [index, grade] : draft.pre.grades) grades.emplace_back(index, grade);
    for (const auto& [index, grade] : draft.post.grades)
      grades.emplace_back(phrase("{} after bronchodilator", index), grade);
  }
  Statement quality = quality_statement(grades, is_repeatable);
  if (quality.text.empty()) return;
  if (draft.circumstances.is_in_doubt)
    quality.text = phrase("The grades judge the patient's efforts, and not the instruments: {}.",
                          in_turn(quality.reasons, ", "));
  draft.result.statements.push_back(std::move(quality));
}

}  // namespace pftlab
