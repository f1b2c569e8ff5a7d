#include "apps/services/study/workflow/study_plan.hpp"

#include <algorithm>
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
bool StudyPlan::comes_to(const ProtocolStage& planned) const {
  if (StageStart::in_study(facts, planned.stage).time) return true;
  const bool was_declined = planned.stage == Stage{Phase::post} &&
                            facts.text(fact::kBronchodilatorAsked) &&
                            !facts.flag(fact::kBronchodilatorAsked);
  return !was_declined && (!planned.only_if_obstructed || study.interpretation.lows.ratio == true);
}

bool fits_in_wait(const Test& test, const Study& study) {
  return test.info().role != TestInfo::Role::forced &&
         study.section(test, study.main.before) == nullptr;
}

std::vector<const Test*> StudyPlan::tests_of(const ProtocolStage& planned) const {
  const auto is_skipped = [&](const Test* test, const Stage& stage) {
    return facts.text(fact::kSkipped, skipped_test(test->info().id, stage)).has_value();
  };
  const auto moves_to = [&](const Test* test, const ProtocolStage& later) {
    return std::ranges::count(later.during_wait, test) > 0 && comes_to(later) &&
           fits_in_wait(*test, study) && !is_skipped(test, {});
  };
  std::vector<const Test*> tests;
  for (const Test* test : planned.during_wait) {
    if (moves_to(test, planned) && can_run(*test)) tests.push_back(test);
  }
  bool is_served = false;  // By an earlier one of the same entry.
  for (const Test* test : planned.tests) {
    if (std::ranges::count(planned.stand_ins, test) == 0) is_served = false;
    const Section* section = study.section(*test, planned.stage);
    const bool is_put_off = planned.stage == Stage() &&
                            std::ranges::any_of(protocol.stages, [&](const ProtocolStage& later) {
                              return moves_to(test, later);
                            });
    if (section == nullptr && (is_served || is_put_off || !can_run(*test))) continue;
    if (std::ranges::count(tests, test) == 0) tests.push_back(test);
    const bool gave_nothing = section == nullptr
                                  ? is_skipped(test, planned.stage)
                                  : section->result.values.empty() &&
                                        (section->result.next.action != NextStep::Action::another ||
                                         is_skipped(test, planned.stage));
    is_served = is_served || !gave_nothing;
  }
  return tests;
}

}  // namespace pftlab
