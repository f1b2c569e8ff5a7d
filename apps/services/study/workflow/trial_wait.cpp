#include "apps/services/study/workflow/trial_wait.hpp"

#include "models/study/facts.hpp"

#include <algorithm>

namespace pftlab {

using Seconds = std::chrono::duration<double>;

double TrialWait::left_s(Moment now) const { return std::max(0.0, Seconds(until - now).count()); }

std::optional<TrialWait> wait_before(const Test& test, const StoredStudy& stored,
                                     const Study& study) {
  std::optional<TrialWait> latest;
  for (const Section& section : study.sections) {
    if (section.test != &test || section.result.next.wait_s <= 0) continue;
    const auto id = section.recordings.back().text(fact::kTrialId);
    const auto last = std::ranges::find(stored.trials, id.value_or(""), &StoredTrial::id);
    if (last == stored.trials.end()) continue;
    const Moment until =
        last->stamp.time + std::chrono::ceil<Moment::duration>(Seconds(section.result.next.wait_s));
    if (!latest || until > latest->until) latest = {last->id, until, section.result.next.is_rest};
  }
  return latest;
}

}  // namespace pftlab
