#include <algorithm>
#include <cmath>

#include "models/interpretation/draft_rules.hpp"
#include "models/interpretation/drafting.hpp"
#include "models/interpretation/follow_up.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

/// Small lungs that transfer little gas, without obstruction.
bool looks_fibrotic(const Drafting& draft) {
  const auto transfer =
      draft.reading.references.nearest_score("TLCO", draft.of_either_stage("TLCO"), draft.subject);
  return !draft.obstructed() &&
         draft.result.lows.tlc.value_or(draft.result.lows.capacity == true) && transfer &&
         transfer->low();
}

/// One for each index: of the stage in which it has fallen, or else of the first that can be
/// compared.
std::vector<FollowUp> follow_all(const Drafting& draft, const Visit& today) {
  const bool is_fibrotic = looks_fibrotic(draft);
  std::vector<FollowUp> all;
  for (const IndexInfo& index : index_catalogue()) {
    if (index.real_change == 0 || !index.view_of.empty()) continue;
    std::optional<FollowUp> chosen;
    for (const bool after : {false, true}) {
      const auto one = follow_up(index.id, after, today, draft.circumstances.earlier,
                                 draft.reading.references, is_fibrotic);
      if (one && (!chosen || (one->has_fallen() && !chosen->has_fallen()))) chosen = one;
    }
    // The slow VC says the same as the FVC, unless only it has fallen.
    const auto fvc = std::ranges::find(all, "FVC", &FollowUp::index);
    if (chosen &&
        (index.id != "VC" || fvc == all.end() || (chosen->has_fallen() && !fvc->has_fallen())))
      all.push_back(*chosen);
  }
  std::ranges::stable_partition(all, [](const FollowUp& one) { return one.index == "FEV1"; });
  return all;
}

/// The words for one index, in the lab's unit.
class ChangeWords {
 public:
  ChangeWords(const Drafting& draft, const FollowUp& one)
      : one_(one), subject_(draft.subject), shown_(index_info(draft.shown(one.index))) {}

  Phrase name() const {
    return phrase(one_.after ? "{} after the bronchodilator" : "{}", Phrase(shown_.label));
  }
  std::string amount(double value) const {
    return format_with_unit(shown_.id, shown_.factor * std::abs(value));
  }
  double percent_since(const EarlierValue& then) const {
    return 100 * std::abs(then.was_growing ? then.fall : one_.value / then.value - 1);
  }

  Phrase moved(const EarlierValue& then) const {
    if (then.was_growing && then.percent && one_.percent)
      return phrase("{} has gone from {:.0f} to {:.0f} % of predicted since {}", name(),
                    *then.percent, *one_.percent, to_string(then.date));
    return phrase(one_.value < then.value ? "{} has fallen by {} ({:.0f} %) since {}"
                                          : "{} has risen by {} ({:.0f} %) since {}",
                  name(), amount(one_.value - then.value), percent_since(then),
                  to_string(then.date));
  }

  const EarlierValue& chief_fall() const {
    return one_.fallen_from       ? *one_.fallen_from
           : one_.progressed_from ? *one_.progressed_from
                                  : one_.last;
  }

  Phrase fall() const {
    std::vector<Phrase> sentences;
    if (one_.fallen_from || one_.progressed_from)
      sentences.push_back(
          !one_.per_year ? sentence_of(moved(chief_fall()))
          : shown_.unit == "L"
              ? phrase("{}, steadily, at {:.0f} mL a year.", moved(chief_fall()),
                       1000 * std::abs(*one_.per_year))
              : phrase("{}, steadily, at {} a year.", moved(chief_fall()), amount(*one_.per_year)));
    if (const auto& then = one_.progressed_from)
      sentences.push_back(
          phrase(subject_.has(Condition::fibrosis)
                     ? "The loss of {:.0f} points of predicted since {} is physiological "
                       "progression of the fibrosis."
                     : "The results have the pattern of fibrosis, in which a loss of {:.0f} points "
                       "of predicted since {} is physiological progression.",
                 *then->percent * then->fall, to_string(then->date)));
    if (const auto& baseline = one_.transplant_baseline)
      sentences.push_back(phrase("{} is {:.0f} % under its baseline of {} since the transplant{}",
                                 name(), 100 * baseline->fall, amount(baseline->value),
                                 baseline->fall >= rule::kTransplantDysfunction
                                     ? ", which is possible chronic dysfunction of the graft."
                                     : ", which calls for a search for the cause."));
    return in_turn(sentences);
  }

  double fall_pct() const {
    return one_.transplant_baseline ? 100 * one_.transplant_baseline->fall
                                    : percent_since(chief_fall());
  }
  Phrase in_brief() const { return phrase("{} by {:.0f} %", name(), fall_pct()); }
  Phrase level() const {
    return phrase("{} {}{}", name(), one_.value < one_.last.value ? "−" : "+",
                  amount(one_.value - one_.last.value));
  }

  void support(Statement& statement, const EarlierValue& then) const {
    statement.reasons.push_back(phrase("{} was {} on {}, which would be {} today; it is {}", name(),
                                       amount(then.value), to_string(then.date),
                                       amount(then.expected), amount(one_.value)));
    statement.values.set(one_.index, one_.value);
    statement.values.set(one_.index + "_change", one_.value - then.value);
  }

 private:
  const FollowUp& one_;
  const Subject& subject_;
  IndexInfo shown_;
};

void describe_falls(Drafting& draft, const std::vector<FollowUp>& all) {
  Statement decline{"decline"};
  std::vector<Phrase> brief;
  std::vector<Phrase> sudden;
  decline.gravity = Gravity::marked;
  for (const FollowUp& one : all) {
    if (!one.has_fallen()) continue;
    const ChangeWords words(draft, one);
    decline.text = in_turn({decline.text, words.fall()}, "\n");
    words.support(decline, words.chief_fall());
    brief.push_back(words.in_brief());
    if (words.fall_pct() >= 100 * rule::kSuddenFall) decline.gravity = Gravity::severe;
    if (one.suddenly_from) sudden.push_back(words.moved(*one.suddenly_from));
  }
  if (brief.empty()) return;
  decline.in_headline = phrase("lung function is declining ({})", in_turn(brief, ", "));
  decline.urgent = in_turn(sudden, "; ");
  draft.result.statements.push_back(std::move(decline));
}

void describe_rest(Drafting& draft, const std::vector<FollowUp>& all) {
  Statement rise{"improvement"};
  Statement stable{"stable"};
  std::map<Date, std::vector<Phrase>, std::greater<>> level_since;
  for (const FollowUp& one : all) {
    const ChangeWords words(draft, one);
    // A TLC that grows may be hyperinflation.
    const bool is_better = one.has_risen && (one.index != "TLC" || one.last.percent < 100);
    if (one.has_risen)
      (is_better ? rise : stable).text =
          in_turn({(is_better ? rise : stable).text, sentence_of(words.moved(one.last))});
    else
      level_since[one.last.date].push_back(words.level());
    words.support(is_better ? rise : stable, one.last);
  }
  if (!rise.text.empty()) {
    rise.text = phrase("Improved: {}", rise.text);
    draft.result.statements.push_back(std::move(rise));
  } else if (!draft.has_said("decline")) {
    for (const auto& [date, levels] : level_since)
      stable.text = in_turn(
          {stable.text, phrase("Stable since {}: {}.", to_string(date), in_turn(levels, ", "))});
    draft.result.statements.push_back(std::move(stable));
  }
}

void say_why_not_compared(Drafting& draft) {
  const Visit& last = *std::ranges::max_element(draft.circumstances.earlier, {}, &Visit::date);
  const auto after_L = last.after.find("FEV1");
  const auto before_L = last.values.find("FEV1");
  const Phrase then = after_L || before_L
                          ? phrase(after_L ? "FEV1 was then {:.2f} L, after a bronchodilator."
                                           : "FEV1 was then {:.2f} L, without a bronchodilator.",
                                   after_L ? *after_L : *before_L)
                          : Phrase();
  draft.say("not_compared",
            in_turn({phrase("The visit of {} cannot be compared, since it lacks the same index, "
                            "stage or method.",
                            to_string(last.date)),
                     then}),
            {"Like is compared only with like"});
}

}  // namespace

void describe_change(Drafting& draft) {
  if (draft.circumstances.earlier.empty() || !draft.circumstances.date || draft.lead.values.empty())
    return;
  const Visit today{.date = *draft.circumstances.date,
                    .subject = draft.subject,
                    .values = draft.pre.values,
                    .method = draft.lead.method_name,
                    .after = draft.post.values};
  const std::vector<FollowUp> all = follow_all(draft, today);
  if (all.empty()) return say_why_not_compared(draft);
  describe_falls(draft, all);
  describe_rest(draft, all);
}

}  // namespace pftlab
