#include <algorithm>

#include "models/interpretation/draft_rules.hpp"
#include "models/interpretation/drafting.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

std::optional<double> percent_of(const Drafting& draft, std::string_view index,
                                 std::optional<double> value, const Subject& subject) {
  const auto score = draft.reading.references.nearest_score(index, value, subject);
  return score ? std::optional(score->percent()) : std::nullopt;
}

bool was_as_low(const Drafting& draft, std::string_view index) {
  return std::ranges::any_of(draft.circumstances.earlier, [&](const Visit& visit) {
    const auto value = visit.values.has(index) ? visit.values.find(index) : visit.after.find(index);
    return percent_of(draft, index, value, visit.subject).value_or(100) < rule::kLowestPercent;
  });
}

std::vector<Phrase> urgent_spirometry(const Drafting& draft) {
  std::vector<Phrase> causes;
  for (const std::string_view index : {"FEV1", "FVC"}) {
    const double percent =
        percent_of(draft, index, draft.of_either_stage(index), draft.subject).value_or(100);
    const bool is_weak = draft.subject.has(Condition::neuromuscular) || draft.has_said("weakness");
    if (index == "FVC" && is_weak && percent < rule::kVentilationFvc_pct)
      causes.push_back(
          phrase("FVC is {:.0f} % of predicted, under the {:g} % at which ventilation is "
                 "considered in neuromuscular disease",
                 percent, rule::kVentilationFvc_pct));
    else if (percent < rule::kLowestPercent && !was_as_low(draft, index))
      causes.push_back(phrase(draft.circumstances.earlier.empty()
                                  ? "{} is only {:.0f} % of predicted"
                                  : "{} is down to {:.0f} % of predicted for the first time",
                              index, percent));
  }
  return causes;
}

}  // namespace

void describe_blood(Drafting& draft) {
  const Subject& subject = draft.subject;
  std::vector<Phrase> faults;
  if (subject.hb_g_dL && *subject.hb_g_dL < rule::kLowestHb_g_dL)
    faults.push_back(phrase("severe anaemia (Hb {:.1f} g/dL)", *subject.hb_g_dL));
  if (subject.cohb_pct > rule::kHighestCohb_pct)
    faults.push_back(
        phrase("much carbon monoxide in the blood (COHb {:.0f} %)", *subject.cohb_pct));
  if (faults.empty()) return;
  Statement& said = draft.say("blood",
                              "The blood carries too little oxygen, whatever the lungs do. An "
                              "adjusted gas transfer does not show that.",
                              faults);
  said.values.set("hb_g_dL", subject.hb_g_dL);
  said.values.set("cohb_pct", subject.cohb_pct);
  said.in_headline = said.urgent = phrase("there is {}", listed(faults));
}

void describe_resection(Drafting& draft) {
  if (!(draft.subject.segments_removed > 0)) return;
  const double left = 1 - *draft.subject.segments_removed / rule::kSegments;
  Values after;
  std::vector<Phrase> parts;
  std::vector<Phrase> lacking;
  double least = 100;
  for (const std::string index : {"FEV1", "TLCO"}) {
    const auto best = std::max(draft.pre.values.find(index), draft.post.values.find(index));
    const auto percent = percent_of(draft, index, best, draft.subject);
    if (!percent) {
      lacking.emplace_back(index == "FEV1" ? "FEV1" : "gas transfer");
      continue;
    }
    after.set(index + "_postoperative_pct", left * *percent);
    parts.push_back(
        phrase("{} would be {:.0f} %", label_of_index(draft.shown(index)), left * *percent));
    least = std::min(least, left * *percent);
  }
  const Phrase risk =
      least < rule::kHighRisk_pct ? "That is a high risk."
      : !lacking.empty()
          ? phrase("The risk cannot be judged without {} and its prediction.", listed(lacking))
      : least > rule::kLowRisk_pct
          ? "That is a low risk."
          : "The risk is neither low nor high, so an exercise test is needed.";
  const Phrase figures =
      parts.empty() ? Phrase()
                    : phrase("After the removal of {:g} of {:g} segments, {} of predicted.",
                             *draft.subject.segments_removed, rule::kSegments, listed(parts));
  draft
      .say("postoperative", in_turn({figures, risk}),
           {phrase("Each is multiplied by {:.3f}", left)})
      .values = after;
}

void describe_urgency(Drafting& draft) {
  std::vector<Phrase> causes = urgent_spirometry(draft);
  for (Statement& one : draft.result.statements) {
    if (one.urgent.empty()) continue;
    causes.push_back(one.urgent);
    one.gravity = Gravity::urgent;
  }
  if (!causes.empty())
    draft.say("urgent", phrase("Urgent, for a physician today: {}.", in_turn(causes, "; ")),
              causes);
}

}  // namespace pftlab
