#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

constexpr double kShrinking_cm_y = 0.2;

std::optional<Phrase> against_arm_span(const Drafting& draft) {
  const Subject& subject = draft.subject;
  if (!draft.circumstances.arm_span_cm || subject.height_from_arm_span) return std::nullopt;
  Subject by_span = subject;
  by_span.height_cm = height_from_arm_span(*draft.circumstances.arm_span_cm, subject);
  if (std::abs(*by_span.height_cm - *subject.height_cm) <= rule::kLargestSpanGap_cm)
    return std::nullopt;
  std::vector<Phrase> scores;
  for (const char* index : {"FEV1", "FVC", "TLC"}) {
    if (const auto score = draft.reading.references.score(index, draft.value(index), by_span))
      scores.push_back(phrase("{:.2f} for {}", score->z, index));
  }
  const Phrase gap =
      phrase("the arm span suggests {:.0f} cm, as with a bent spine", *by_span.height_cm);
  return scores.empty() ? gap : phrase("{}. By that, z is {}", gap, listed(scores));
}

std::optional<Phrase> against_last_visit(const Drafting& draft) {
  const Visit* last = nullptr;
  for (const Visit& visit : draft.circumstances.earlier) {
    if (visit.subject.height_cm && visit.subject.age_y &&
        (last == nullptr || visit.date > last->date))
      last = &visit;
  }
  if (last == nullptr || !draft.subject.age_y) return std::nullopt;
  const double grown_cm = *draft.subject.height_cm - *last->subject.height_cm;
  const double shrinking_cm = kShrinking_cm_y * (*draft.subject.age_y - *last->subject.age_y);
  const bool odd = grown_cm < -rule::kLargestHeightChange_cm - shrinking_cm ||
                   (last->subject.age_y >= kGrownAge_y && grown_cm > rule::kLargestHeightChange_cm);
  return odd ? std::optional(phrase("it was {:.0f} cm on {}", *last->subject.height_cm,
                                    to_string(last->date)))
             : std::nullopt;
}

std::optional<Phrase> against_the_body(const Drafting& draft) {
  if (const auto bmi = draft.bmi(); bmi && !Range{rule::kLowestBmi, rule::kHighestBmi}.holds(*bmi))
    return phrase("with this weight it gives a BMI of {:.0f}", *bmi);
  const auto is_oversize = [&](const char* index) {
    return draft.score(index) && draft.score(index)->z > rule::kOversizeZ;
  };
  const bool all =
      (is_oversize("FVC") && is_oversize("FEV1") && (!draft.score("TLC") || is_oversize("TLC"))) ||
      (!draft.score("FVC") && is_oversize("TLC") && is_oversize("VC"));
  return all ? std::optional<Phrase>("every volume is far too large for it") : std::nullopt;
}

}  // namespace

void check_height(Drafting& draft) {
  if (subject_problem(draft.subject)) return;
  for (const auto& against : {against_arm_span, against_last_visit, against_the_body}) {
    const auto doubt = against(draft);
    if (!doubt) continue;
    draft.say("check_height",
              phrase("Check the height of {:.0f} cm: {}.", *draft.subject.height_cm, *doubt),
              {sentence_of(*doubt)}, {"FEV1", "FVC", "TLC"});
    return;
  }
}

}  // namespace pftlab
