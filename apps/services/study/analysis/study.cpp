#include "apps/services/study/analysis/study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/services/study/analysis/merging.hpp"
#include "apps/services/study/analysis/study_check.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/analysis/study_draft.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "calibration/standing.hpp"
#include "models/study/facts.hpp"
#include "models/study/record_findings.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

constexpr double kPlainObstruction = 0.6;  // Under the lower limit at any age.

std::string choose_standard(const TestInfo& test, const std::vector<std::string>& wanted) {
  const auto found = std::ranges::find_if(wanted, [&](const std::string& id) {
    return !id.empty() && find_standard(test, id) != nullptr;
  });
  return found == wanted.end() ? "" : *found;
}

void check_standards(const std::vector<std::string>& wanted, const Registry& registry) {
  std::vector<std::string> known;
  for (const auto& test : registry.tests()) {
    for (const StandardInfo& standard : test->info().standards) {
      if (std::ranges::count(known, standard.id) == 0) known.push_back(standard.id);
    }
  }
  for (const std::string& id : wanted) {
    if (std::ranges::none_of(known, [&](const std::string& other) { return same_name(id, other); }))
      throw InputError(phrase("{} is not a standard; use {}", excerpt(id), joined(known)));
  }
}

/// The same samples twice would pass for a perfectly repeatable test.
void refuse_duplicates(const std::vector<Recording>& recordings) {
  const auto same_samples = [](const Channel& a, const Channel& b) {
    return a.signal.samples == b.signal.samples;
  };
  for (auto one = recordings.begin(); one != recordings.end(); ++one) {
    const auto twin = std::find_if(recordings.begin(), one, [&](const Recording& other) {
      return other.source == one->source &&
             std::ranges::equal(one->channels, other.channels, same_samples);
    });
    if (twin != one) throw InputError(one->source, 0, "is given twice");
  }
}

StudyContext context_so_far(const Study& study, const Measurements& measured,
                            StudyContext context) {
  for (const auto& [index, value] : measured.values) context.earlier.set(index, value);
  const auto learn = [&](const Measurements& known) {
    const auto ratio = known.values.find("FEV1_FVC");
    if (const auto score = study.reading.references.score("FEV1_FVC", ratio, study.person.subject))
      context.obstruction = score->low();
    else if (ratio && *ratio < kPlainObstruction)
      context.obstruction = true;
  };
  // What another stage has shown stands until this one has its own ratio.
  std::for_each(study.stages.rbegin(), study.stages.rend(),
                [&](const auto& other) { learn(other.measured); });
  learn(measured);
  return context;
}

/// One for each test and stage that has recordings, without its result as yet.
std::vector<Section> sections_for(std::vector<Recording> recordings, std::span<const Stage> stages,
                                  const StudyRules& rules, const Registry& registry) {
  std::vector<Section> sections;
  for (const auto& test : registry.tests()) {
    for (const Stage& stage : stages) sections.push_back({test.get(), {}, {.stage = stage}});
  }
  for (Recording& recording : recordings) {
    if (is_settled(recording, rules)) continue;
    const Test* test = &test_of(recording, registry);
    const Stage stage = stage_of(recording);
    std::ranges::find_if(sections, [&](const Section& one) {
      return one.test == test && one.stage() == stage;
    })->recordings.push_back(std::move(recording));
  }
  std::erase_if(sections, [](const Section& section) { return section.recordings.empty(); });
  sections.insert(sections.end(), rules.settled.begin(), rules.settled.end());
  std::ranges::stable_sort(sections, [](const Section& a, const Section& b) {
    return is_analysed_before(a.info(), b.info());
  });
  return sections;
}

void analyse_section(Section& section, Study& study, const StudyRules& rules,
                     const StudyContext& stated) {
  const Test& test = *section.test;
  Request request{choose_standard(test.info(), rules.standards),
                  context_so_far(study, study.measured(section.stage()), stated)};
  request.repeats_baseline =
      section.stage() != study.main.before && study.section(test, study.main.before) != nullptr;
  // A further test is held against the lung as it was measured, and in the wait that is the
  // baseline.
  if (test.info().role == TestInfo::Role::other && section.stage().phase == Phase::post &&
      section.stage().posture.empty()) {
    for (const auto& [index, value] : study.before().values) {
      if (!request.context.earlier.has(index) || was_made_in_the_wait(section))
        request.context.earlier.set(index, value);
    }
  }
  const bool has_set_typed_aside = choose_recorded_or_typed(section, request);
  section.result = run_test(test, section.recordings, request);
  if (has_set_typed_aside)
    section.result.remarks.emplace_back(
        "Typed values were set aside, since the test was made here.");
  request.standard = section.result.standard;
  const auto criterion = test.response_criterion(request);
  // A spirometry standard with a criterion of its own keeps it; otherwise the scheme's applies.
  if (criterion && criterion->source != kResponse2022.source) study.reading.response = *criterion;
}

}  // namespace

std::vector<Plot> Section::plots() const {
  if (std::ranges::any_of(recordings, has_typed_values)) return {};
  std::vector<Plot> plots = test->plots(result, recordings);
  for (Plot& plot : plots) {
    if (!plot.time_origin_s || !plot.trial || *plot.trial >= result.trials.size()) continue;
    const Trial& trial = result.trials[*plot.trial];
    const double origin_s = recordings[trial.recording].start_s + *plot.time_origin_s;
    for (const Finding& finding : trial.findings) {
      if (!is_for_the_record(finding)) mark_at(plot, finding.time_s - origin_s, finding.id);
    }
  }
  return plots;
}

const Measurements& Study::measured(const std::optional<Stage>& stage) const {
  static const Measurements kNothing;
  const auto found =
      std::ranges::find_if(stages, [&](const MeasuredStage& one) { return one.stage == stage; });
  return found == stages.end() ? kNothing : found->measured;
}

StudyContext Study::context(const Test& test, const Stage& stage) const {
  const Section* own = section(test, stage);
  const std::size_t made = own == nullptr ? 0 : own->result.trials.size();
  StudyContext next{person.subject, baseline().values, interpretation.lows.ratio, made};

  for (const auto& [index, value] : measured(stage).values) next.earlier.set(index, value);

  return next;
}

const Section* Study::section(const Test& test, const std::optional<Stage>& stage) const {
  const auto found = std::ranges::find_if(
      sections, [&](const Section& one) { return one.test == &test && one.stage() == stage; });
  return found == sections.end() ? nullptr : &*found;
}

const Section* Study::section(TestInfo::Role role, const std::optional<Stage>& stage) const {
  const auto found = std::ranges::find_if(sections, [&](const Section& one) {
    return one.info().role == role && one.stage() == stage;
  });
  return found == sections.end() ? nullptr : &*found;
}

bool is_settled(const Recording& recording, const StudyRules& rules) {
  return std::ranges::any_of(rules.settled, [&](const Section& section) {
    return std::ranges::count(section.recordings, recording.source, &Recording::source) > 0;
  });
}

std::vector<Stage> stages_of(std::span<const Recording> recordings) {
  std::vector<Stage> stages;
  for (const Recording& recording : recordings) {
    if (Stage stage = stage_of(recording); std::ranges::count(stages, stage) == 0)
      stages.push_back(std::move(stage));
  }
  std::ranges::stable_sort(stages, &Stage::comes_before);
  return stages;
}

std::vector<std::string> Study::stated(const FactInfo& key) const {
  std::vector<std::string> values;
  for (const Section& one : sections) {
    for (const Recording& recording : one.recordings) {
      if (const auto value = recording.text(key); value && std::ranges::count(values, *value) == 0)
        values.emplace_back(*value);
    }
  }
  return values;
}

const Test& test_of(const Recording& recording, const Registry& registry) {
  if (const auto named = recording.text(fact::kTest)) {
    try {
      return registry.test(*named);
    } catch (const InputError& problem) {
      throw recording.error(fact::kTest, words_of(problem));
    }
  }
  const Test* best = nullptr;
  for (const auto& test : registry.tests()) {
    const auto& needs = test->info().channels;
    const bool fits = std::ranges::all_of(needs, [&](const auto& choices) {
      return std::ranges::any_of(
          choices, [&](const std::string& channel) { return recording.has(channel); });
    });
    if (const std::string& key = test->info().recognised_by; !key.empty()) {
      if (fits && recording.text(key)) return *test;
    } else if (fits && !needs.empty() &&
               (best == nullptr || needs.size() > best->info().channels.size()))
      best = test.get();
  }
  if (best != nullptr) return *best;
  return registry.test(TestInfo::Role::forced);
}

StudyContext stated_context(const FactsOfTrials& recordings) {
  StudyContext context{person_of(recordings).subject};
  for (const Facts& recording : recordings) {
    for (const NumberFact* other : {&fact::kOtherFev1, &fact::kOtherFvc, &fact::kOtherVc})
      context.earlier.set(other->key, recording.number(*other));
    if (recording.text(fact::kObstruction))
      context.obstruction = recording.flag(fact::kObstruction);
  }
  return context;
}

Study analyse_study(std::vector<Recording> recordings, const StudyRules& rules,
                    const Registry& registry) {
  check_standards(rules.standards, registry);
  refuse_duplicates(recordings);
  std::ranges::for_each(recordings, correct_gains);
  Study study{person_of(recordings), rules.reading};
  study.simulated = std::ranges::any_of(
      recordings, [](const Recording& recording) { return recording.flag(fact::kSimulated); });
  for (const Recording& recording : recordings)
    study.reading.highest_raw_kPa_s_L =
        recording.number(fact::kHighestRaw).value_or(study.reading.highest_raw_kPa_s_L);
  study.reading.references.set_highest_raw(study.reading.highest_raw_kPa_s_L);
  // So that the table shows the limit that the chart goes by.
  if (uses_largest_vc(study.reading.scheme))
    study.reading.references.predict_alike("FEV1_VC", "FEV1_FVC");
  study.earlier = rules.earlier;
  const StudyContext stated = stated_context(recordings);
  if (auto todays = sort_out_typed(recordings, study, rules, registry))
    recordings = std::move(*todays);
  const std::vector<Stage> stages = stages_of(recordings);
  study.main = main_stages(stages);
  for (const Stage& stage : stages) study.stages.push_back({stage});
  const auto add_to_its_stage = [&](const Section& section) {
    merge(study.stages.at(std::ranges::find(stages, section.stage()) - stages.begin()).measured,
          section);
  };

  study.sections = sections_for(std::move(recordings), stages, rules, registry);
  for (Section& section : study.sections) {
    if (!section.stand_in) analyse_section(section, study, rules, stated);
    add_to_its_stage(section);
  }
  withhold_impossible(study.sections, stated);
  for (MeasuredStage& stage : study.stages) stage.measured = {};
  std::ranges::for_each(study.sections, add_to_its_stage);
  compare_methods(study);
  dispute_unusual_settings(study);
  study.dosing = rules.settled_dosing ? rules.settled_dosing : analyse_dosing(study, registry);

  write_draft(study, registry);
  return study;
}

}  // namespace pftlab
