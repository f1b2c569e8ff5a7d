#include "apps/services/study/analysis/study_draft.hpp"

#include <algorithm>

#include "apps/services/study/analysis/study_check.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"
#include "modules/host/whole_draft.hpp"

namespace pftlab {
namespace {

std::vector<std::pair<Phrase, char>> grades_on_the_page(const Study& study) {
  std::vector<std::pair<Phrase, char>> grades;
  for (const Section& section : study.sections) {
    // A dosing asks for only two blows at each step, and has its own remarks on them.
    if (section.info().role == TestInfo::Role::forced && is_step_of_dosing(study, section.stage()))
      continue;
    for (const auto& [index, grade] : section.result.grades) {
      const bool by_method = section.info().role == TestInfo::Role::volumes;
      const Phrase label = by_method
                               ? phrase("{} by {}", index, Phrase(naming_of(section.info()).name))
                               : Phrase::verbatim(index);
      const bool is_overruled = std::ranges::count(section.result.overruled_grades, index) > 0;
      grades.emplace_back(in_turn({label, section.stage().title()}), grade);
      if (is_overruled) grades.back().first = phrase("{} (by an overrule)", grades.back().first);
    }
  }
  return grades;
}

std::optional<Statement> statement_of_haste(const Study& study) {
  const Section* after =
      study.main.after ? study.section(TestInfo::Role::forced, *study.main.after) : nullptr;
  if (after == nullptr || was_provoked(study) || !after->result.best_trial) return std::nullopt;
  const Finding* early = after->result.trials.at(*after->result.best_trial).finding("too_soon");
  if (early == nullptr) return std::nullopt;
  return Statement::of(
      "too_soon",
      "The blows came too soon after the bronchodilator, so its full effect may have been missed.",
      {early->advice}, early->values);
}

/// Where the blows after a bronchodilator were made at several times, it gives each. A slow drug's
/// response is read from the first time that shows one.
std::optional<Statement> follow_response(Study& study) {
  if (!study.main.after || was_provoked(study)) return std::nullopt;
  const Values predicted =
      study.reading.references.predicted_values({"FEV1", "FVC"}, study.person.subject);
  std::vector<Phrase> times;
  std::optional<Stage> responding;
  Values rises;
  for (const auto& [stage, measured] : study.stages) {
    const auto fev1_L = measured.values.find("FEV1");
    if (stage.phase != Phase::post || stage.posture != study.main.after->posture || !fev1_L ||
        !study.before().values.has("FEV1"))
      continue;
    const double rise_L = *fev1_L - study.before().values.at("FEV1");
    times.push_back(stage.name.empty() ? phrase("{:+.2f} L at first", rise_L)
                                       : phrase("{:+.2f} L at {}", rise_L, stage.name));
    rises.set(stage.id(), rise_L);
    if (!responding && judge_response(study.reading.response_criterion(), study.before().values,
                                      measured.values, predicted)
                           .significant())
      responding = stage;
  }
  if (times.size() < 2) return std::nullopt;
  if (responding) study.main.after = responding;
  return Statement::of("response_over_time",
                       phrase("After the bronchodilator, FEV1 changes by {}.", listed(times)),
                       {"Each time is set against the baseline"}, rises);
}

}  // namespace

void write_draft(Study& study, const Registry& registry) {
  const std::optional<Statement> over_time = follow_response(study);
  // One breath gets one verdict, so a slow VC beside an FVC is judged by the same equation.
  if (study.before().values.has("FVC") || study.after().values.has("FVC"))
    study.reading.references.predict_alike("VC", "FVC");
  Circumstances circumstances{study.person.subject.weight_kg, study.person.arm_span_cm,

                              study.person.test_date,         study.earlier,
                              grades_on_the_page(study),      statements_of_check(study)};
  if (study.dosing && !study.dosing->statement.text.empty())
    circumstances.further.push_back(study.dosing->statement);
  if (auto unread = statement_of_unread_agents(study, registry))
    circumstances.further.push_back(std::move(*unread));
  circumstances.is_in_doubt = is_in_doubt(study);
  if (auto doubt = statement_of_calibration(study))
    circumstances.further.push_back(std::move(*doubt));
  if (auto caution = statement_of_preparation(study))
    circumstances.further.push_back(std::move(*caution));
  circumstances.is_repeatable = std::ranges::none_of(study.sections, [&](const Section& section) {
    return section.result.repeatable == false && !is_step_of_dosing(study, section.stage());
  });
  if (over_time) circumstances.further.push_back(*over_time);
  if (auto haste = statement_of_haste(study)) circumstances.further.push_back(std::move(*haste));
  if (auto typed = statement_of_typed(study)) circumstances.further.push_back(std::move(*typed));
  const Measurements after = was_provoked(study) ? Measurements() : study.after();
  DraftInput input{study.person.subject, study.reading, study.before(), after, study.stages};
  for (const Section& section : study.sections) input.results.push_back(&section.result);
  study.interpretation = whole_draft(input, circumstances, registry);
}

}  // namespace pftlab
