#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::vector<Phrase> chart_reasons(const Drafting& draft) {
  const ChartScores& scores = draft.result.scores;
  std::vector<Phrase> reasons;
  if (scores.ratio && draft.reading.scheme == Scheme::gold)
    reasons.push_back(phrase("FEV1/FVC {:.3f} is {}under {:.2f}", scores.ratio->value,
                             draft.obstructed() ? "" : "not ", kGoldRatio));
  else if (scores.ratio)
    reasons.push_back(against_limits(draft.ratio_index(), *scores.ratio));
  if (scores.capacity) reasons.push_back(against_limits(draft.capacity_index(), *scores.capacity));
  if (scores.tlc) reasons.push_back(against_limits("TLC", *scores.tlc));
  if (scores.fev1)
    reasons.push_back(phrase("{}, {:.0f} % of predicted", against_limits("FEV1", *scores.fev1),
                             scores.fev1->percent()));
  if (reasons.empty()) reasons.emplace_back("No index of the chart has both a value and a limit");
  return reasons;
}

void say_from_chart(Drafting& draft, std::string id, const Phrase& text,
                    std::vector<Phrase> reasons) {
  draft.say(std::move(id), text, std::move(reasons),
            {draft.ratio_index(), draft.capacity_index(), "TLC", "FEV1"});
}

Phrase why_no_pattern(const Drafting& draft, const ChartCell& cell) {
  for (const char* index : {"FEV1_FVC", "FVC", "TLC"}) {
    const Predicted predicted = draft.reading.references.predict(index, draft.subject);
    if (const auto* reason = std::get_if<Phrase>(&predicted);
        reason != nullptr && draft.value(index))
      return phrase("No pattern can be given: {}.", Phrase(*reason));
  }
  const Phrase low_tlc = draft.result.lows.tlc == true ? "TLC is low, but no pattern can be given"
                                                       : "No pattern can be given";
  if (draft.lead.grades.contains("FEV1") && !draft.value("FEV1_FVC"))
    return phrase(
        "{}: the blows give no usable FEV1/FVC. Repeat spirometry, with three acceptable blows.",
        low_tlc);
  return sentence_of(cell.note);
}

/// What the further tests found, of which the pattern says nothing.
struct Named {
  Phrase words;
  Gravity gravity = Gravity::mild;
};

/// A low value that no statement has put into the headline, as when its test has explained it away.
std::optional<Named> other_low_value(const Drafting& draft) {
  for (const IndexInfo& index : index_catalogue()) {
    if (index.real_change == 0 || !index.view_of.empty()) continue;
    for (const Measurements* stage : {&draft.pre, &draft.post}) {
      const auto score = draft.reading.references.nearest_score(
          index.id, stage->values.find(index.id), draft.subject, stage->method_name);
      if (score && (index.abnormal == Abnormal::high ? score->high() : score->low()))
        return Named{phrase(score->low() ? "{} is low" : "{} is high",
                            in_turn({label_of_index(draft.shown(index.id)),
                                     stage == &draft.post ? "after the bronchodilator" : ""}))};
    }
  }
  return std::nullopt;
}

/// What the pattern says nothing of, the gravest first.
std::vector<Named> further_findings(const Drafting& draft) {
  std::vector<Named> findings;
  for (const Statement& statement : draft.result.statements) {
    if (!statement.in_headline.empty())
      findings.push_back({statement.in_headline, statement.gravity});
  }
  std::ranges::stable_sort(findings, std::greater(), &Named::gravity);
  return findings;
}

Gravity gravity_of_pattern(const Drafting& draft) {
  if (draft.result.pattern.value_or(Pattern::normal) == Pattern::normal) return Gravity::none;
  Gravity gravity = Gravity::mild;
  const ChartScores& scores = draft.result.scores;
  for (const auto& score : {scores.fev1, scores.capacity, scores.tlc}) {
    if (score && score->low())
      gravity = std::max(
          gravity, score->percent() < rule::kLowestPercent ? Gravity::urgent : gravity_of(*score));
  }
  return gravity;
}

/// For a pattern that has no grade of severity.
Phrase degree_of(const Drafting& draft) {
  const ChartScores& scores = draft.result.scores;
  if (draft.obstructed())
    return scores.fev1 && scores.fev1->low()
               ? phrase("FEV1 is {}.", with_percent("FEV1", *scores.fev1))
               : Phrase();
  if (scores.capacity && scores.capacity->low())
    return phrase("{} is {}.", draft.capacity_index(), with_percent("FVC", *scores.capacity));
  return scores.tlc && scores.tlc->low() ? phrase("TLC is {}.", with_percent("TLC", *scores.tlc))
                                         : Phrase();
}

/// What keeps a normal pattern from being a normal study.
Phrase worst_finding(const Drafting& draft) {
  if (const auto slow = draft.slow_ratio(); slow && slow->low() && !draft.obstructed())
    return "FEV1/VC is low, which points to obstruction";
  for (const DraftRule& one : draft_rules()) {
    if (!one.in_headline.empty() && draft.has_said(one.id) &&
        draft.result.statement(one.id)->in_headline.empty())
      return Phrase(one.in_headline);
  }
  return draft.result.response && draft.result.response->significant() &&
                 !draft.has_said("longer_blow")
             ? "there is a response to the bronchodilator"
             : Phrase();
}

/// `findings` are those still to be named. `follows` is whether graver ones have been.
Phrase words_of_pattern(const Drafting& draft, std::vector<Phrase> findings, bool follows) {
  const Interpretation& result = draft.result;
  const Pattern pattern = *result.pattern;
  const bool has_tlc = result.lows.tlc == false;
  const Phrase finding = worst_finding(draft);
  const auto slow = draft.slow_ratio();
  if (!finding.empty()) findings.insert(findings.begin(), finding);
  if (pattern == Pattern::normal && findings.empty() && follows)
    return phrase(has_tlc ? "{}, {} and TLC are not low." : "{} and {} are not low.",
                  index_info(draft.ratio_index()).label, draft.capacity_index());
  if (pattern == Pattern::normal && !findings.empty())
    return phrase(
        has_tlc ? "{}, {} and TLC are not low, but {}." : "{} and {} are not low, but {}.",
        index_info(draft.ratio_index()).label, draft.capacity_index(), listed(findings));
  if (slow && slow->low() &&
      (pattern == Pattern::possible_restriction || pattern == Pattern::non_specific))
    return phrase("FVC is low and FEV1/FVC is not, but {}.", finding);

  if (pattern == Pattern::obstruction && result.severity.empty() && result.scores.fev1 &&
      !result.scores.fev1->low())
    return "Airflow obstruction, with an FEV1 that is not low.";
  // Restriction that is only possible has no severity.
  const std::string_view grade =
      pattern == Pattern::possible_restriction ? "" : std::string_view(result.severity);
  return in_turn(
      {headline_words(pattern, grade, has_tlc), grade.empty() ? degree_of(draft) : Phrase()});
}

/// It leads with whatever is graver than the pattern.
Phrase headline(Drafting& draft, const ChartCell& cell) {
  Interpretation& result = draft.result;
  const bool is_normal = result.pattern == Pattern::normal;
  const bool has_other_sign = is_normal && !worst_finding(draft).empty();
  std::vector<Named> findings = further_findings(draft);
  if (findings.empty() && !has_other_sign && (is_normal || !draft.value("FEV1"))) {
    if (const auto low = other_low_value(draft)) findings.push_back(*low);
  }
  const Gravity of_pattern = has_other_sign ? Gravity::mild : gravity_of_pattern(draft);
  result.gravity = result.is_urgent() ? Gravity::urgent
                   : findings.empty() ? of_pattern
                                      : std::max(of_pattern, findings.front().gravity);
  std::vector<Phrase> leading;
  std::vector<Phrase> rest;
  for (const Named& one : findings)
    (!result.pattern || one.gravity > std::max(of_pattern, Gravity::mild) ? leading : rest)
        .push_back(one.words);
  std::ranges::transform(leading, leading.begin(), sentence_of);
  const Phrase lead = in_turn(leading);
  if (!result.pattern)
    return lead.empty() || draft.value("FEV1") || draft.lead.grades.contains("FEV1")
               ? in_turn({lead, why_no_pattern(draft, cell)})
               : in_turn({lead, "No spirometry was done."});
  if (is_normal) return in_turn({lead, words_of_pattern(draft, rest, !lead.empty())});
  return in_turn({lead, words_of_pattern(draft, {}, false),
                  rest.empty() ? Phrase() : phrase("In addition, {}.", in_turn(rest, "; "))});
}

void advise(Drafting& draft, const ChartCell& cell) {
  const bool wants_volumes = !cell.note.empty() && draft.result.lows.tlc != true;
  if (wants_volumes && draft.value("TLC") && !draft.score("TLC"))
    return;  // As outside_reference says.
  if (wants_volumes && draft.lead.tlc_is_disputed) return;
  if (cell.note.empty()) return;
  const std::string& method = draft.lead.method_name;

  const bool names_method = draft.result.lows.tlc == true && draft.obstructed() && !method.empty();
  say_from_chart(
      draft, "advice",
      draft.has_said("single_breath") ? "Confirm the low TLC in the body box."
      : names_method
          ? phrase("The {} method reads low in obstruction; confirm the low TLC in the body box.",
                   Phrase(method))
          : sentence_of(cell.note),
      chart_reasons(draft));
}

void warn_if_near(Drafting& draft, std::string_view index, const std::optional<Score>& score,
                  std::optional<bool> Lows::*answer) {
  if (!score || draft.has_said("near_limit")) return;
  const bool fixed = answer == &Lows::ratio && draft.reading.scheme == Scheme::gold;
  if (std::abs(score->z - (fixed ? score->prediction.z(kGoldRatio) : -kLimitZ)) > rule::kNearLimitZ)
    return;
  Lows other = draft.result.lows;
  other.*answer = !*(other.*answer);
  const auto pattern = read_chart(draft.reading.scheme, other).pattern;
  if (!pattern || pattern == draft.result.pattern) return;
  say_from_chart(draft, "near_limit",
                 phrase("{} lies so near its limit that the pattern could as well be {}.",
                        index_info(index).label,
                        Phrase(joined(split(to_string(*pattern), "-"),
                                      pattern == Pattern::non_specific ? "-" : " "))),
                 {against_limits(index, *score)});
}

}  // namespace

void write_headline(Drafting& draft) {
  const Interpretation& result = draft.result;
  const Scheme scheme = draft.reading.scheme;
  const ChartCell cell = read_chart(scheme, result.lows);
  const Phrase words =
      in_turn({headline(draft, cell),
               draft.circumstances.is_in_doubt ? "The calibration is in doubt." : ""});
  if (!result.pattern) return say_from_chart(draft, "pattern", words, chart_reasons(draft));
  say_from_chart(draft, "pattern",
                 draft.has_said("check_height")
                     ? in_turn({words, "That holds only if the height is right."})
                     : words,
                 chart_reasons(draft));
  advise(draft, cell);
  if (scheme == Scheme::gold && draft.obstructed() && !result.scores.after_bronchodilator)
    say_from_chart(draft, "gold", "A GOLD grade needs spirometry after a bronchodilator.",
                   {chart_reasons(draft).front()});
  if (scheme == Scheme::ecsc_1993 && !result.severity.empty() &&
      result.pattern != Pattern::possible_restriction)
    say_from_chart(draft, "borrowed", "Severity follows ERS/ATS 2022, since ECSC 1993 grades none.",
                   {chart_reasons(draft).back()});
  warn_if_near(draft, draft.ratio_index(), result.scores.ratio, &Lows::ratio);
  warn_if_near(draft, draft.capacity_index(), result.scores.capacity, &Lows::capacity);
  warn_if_near(draft, "TLC", result.scores.tlc, &Lows::tlc);
}

}  // namespace pftlab
