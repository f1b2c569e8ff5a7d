#include "apps/gui/technician/study_steps.hpp"

#include <QCoreApplication>
#include <algorithm>

#include "apps/gui/core/translation.hpp"
#include "apps/gui/technician/preparation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/workflow/study_plan.hpp"
#include "models/study/cautions.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {

QString StudyStep::title(const OpenStudy& open) const {
  if (kind == Kind::prepare) return QCoreApplication::translate("Steps", "Prepare");
  if (kind == Kind::wait) return shown(plan_of(open, stage)->step);
  if (kind == Kind::finish) return QCoreApplication::translate("Steps", "Finish");
  if (kind == Kind::dosing)
    return capitalised(shown(
        Registry::installed().dosing(first_of_dosing(open.protocol)->stage.agent)->naming().noun));
  const TestInfo& info = test->info();
  const QString name = shown(info.short_title.empty() ? info.title : info.short_title);
  return stage == Stage() ? name : name + ", " + shown(stage.heading()).toLower();
}

QString StudyStep::caution(const OpenStudy& open) const {
  if (test != nullptr) return shown(in_turn(cautions_for(test->info(), open.facts())));
  if (kind != Kind::wait || stage.phase != Phase::post) return {};
  return shown(
      in_turn({caution_of_contraindications(open.facts()), caution_of_drugs(open.facts())}));
}

tone::Level StudyStep::progress(const OpenStudy& open) const {
  const Facts facts = open.facts();
  if (stage == Stage{Phase::post} && facts.text(fact::kBronchodilatorAsked) &&
      !facts.flag(fact::kBronchodilatorAsked) && !has_begun(open, stage))
    return tone::Bad;
  if (kind == Kind::dosing) {
    if (open.fact(fact::kScreening).empty()) return tone::Open;
    const bool is_over = !open.fact(fact::kDosingStop).empty() && open.study.dosing &&
                         open.study.dosing->still_down.empty();
    return is_over ? tone::Good : tone::Begun;
  }
  if (kind == Kind::test) {
    const Section* section = open.study.section(*test, stage);
    if (section == nullptr)
      return open.facts().message(fact::kSkipped, skipped_test(test->info().id, stage)).empty()
                 ? tone::Open
                 : tone::Bad;
    return section->result.next.action == NextStep::Action::done ? tone::Good : tone::Begun;
  }
  const bool done = kind == Kind::prepare ? Preparation::is_done(open)
                    : kind == Kind::wait  ? has_begun(open, stage)
                                          : open.stored.state >= StudyState::awaiting_reading;
  return done ? tone::Good : tone::Open;
}

std::optional<Procedure> procedure_on(const std::optional<DeviceInfo>& device, const Test& test) {
  auto procedure = device ? test.procedure(*device, {}) : std::nullopt;
  return procedure && missing_for(*procedure, *device).empty() ? procedure : std::nullopt;
}

const ProtocolStage* plan_of(const OpenStudy& open, const Stage& stage) {
  const auto found = std::ranges::find(open.protocol.stages, stage, &ProtocolStage::stage);
  return found == open.protocol.stages.end() ? nullptr : &*found;
}

bool has_begun(const OpenStudy& open, const Stage& stage) {
  return open.start_of(stage).time.has_value();
}

std::vector<Stage> stages_of(const OpenStudy& open) {
  std::vector<Stage> stages;
  stages.reserve(open.protocol.stages.size());
  for (const ProtocolStage& planned : open.protocol.stages) stages.push_back(planned.stage);
  for (const MeasuredStage& one : open.study.stages) {
    if (plan_of(open, one.stage) == nullptr) stages.push_back(one.stage);
  }
  return stages;
}

QString step_before(const OpenStudy& open, const Stage& stage) {
  const ProtocolStage* planned = plan_of(open, stage);
  if (planned == nullptr && stage != Stage())
    return QCoreApplication::translate("Steps", "The study's protocol does not have this stage.");
  if (planned != nullptr && first_of_dosing(open.protocol) != nullptr &&
      stage.phase != Phase::pre && !has_begun(open, stage))
    return QCoreApplication::translate("Steps", "The doses have not come to this stage.");
  if (planned != nullptr && !planned->instruction.empty() && !has_begun(open, stage))
    return QCoreApplication::translate("Steps", "First comes the step “%1”.")
        .arg(shown(planned->step));
  return {};
}

std::vector<StudyStep> steps_of(const OpenStudy& open, const std::optional<DeviceInfo>& device,
                                std::span<const StudyStep> added) {
  using Kind = StudyStep::Kind;
  std::vector<StudyStep> steps{{Kind::prepare}};
  const ProtocolStage* dosing = first_of_dosing(open.protocol);
  const Facts facts = open.facts();
  const StudyPlan plan{open.protocol, facts, open.study,
                       [&](const Test& test) { return procedure_on(device, test).has_value(); }};
  for (const Stage& stage : stages_of(open)) {
    // One step leads through all its doses, and through the recovery.
    const bool is_led = dosing != nullptr && stage.phase != Phase::pre;
    if (is_led && stage == dosing->stage) steps.push_back({Kind::dosing, dosing->tests.front()});
    const auto add = [&](const Test* test) {
      if (is_led && test == dosing->tests.front()) return;
      if (StudyStep step{Kind::test, test, stage}; std::ranges::count(steps, step) == 0)
        steps.push_back(std::move(step));
    };
    std::vector<const Test*> further;
    for (const auto& test : Registry::installed().tests()) {
      if (open.study.section(*test, stage) != nullptr ||
          std::ranges::count(added, StudyStep{Kind::test, test.get(), stage}) > 0)
        further.push_back(test.get());
    }
    if (const ProtocolStage* planned = plan_of(open, stage)) {
      if (!planned->instruction.empty() && !is_led) steps.push_back({Kind::wait, nullptr, stage});
      // What is made in the wait comes before the blows.
      for (const Test* test : further) {
        const Section* made = open.study.section(*test, stage);
        if (stage.phase == Phase::post && fits_in_wait(*test, open.study) &&
            (made == nullptr ? open.study.section(TestInfo::Role::forced, stage) == nullptr
                             : was_made_in_the_wait(*made)))
          add(test);
      }
      std::ranges::for_each(plan.tests_of(*planned), add);
    }
    std::ranges::for_each(further, add);
  }
  steps.push_back({Kind::finish});
  return steps;
}

QStringList undone_among(std::span<const StudyStep> steps, const OpenStudy& open) {
  QStringList titles;
  for (const StudyStep& step : steps) {
    const ProtocolStage* planned = plan_of(open, step.stage);
    const bool is_optional =
        planned != nullptr && planned->only_if_obstructed && !has_begun(open, step.stage);
    if (step.test != nullptr && step.progress(open) == tone::Open && !is_optional)
      titles << step.title(open);
  }
  return titles;
}

}  // namespace pftlab
