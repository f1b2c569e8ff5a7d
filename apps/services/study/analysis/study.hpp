#pragma once

#include "models/interpretation/interpretation.hpp"
#include "models/study/person.hpp"
#include "modules/host/registry.hpp"
#include "modules/host/run_test.hpp"

namespace pftlab {

/// One test in one stage.
struct Section {
  const Test* test = nullptr;
  std::vector<Recording> recordings;
  TestResult result;
  std::shared_ptr<const Test> stand_in;  ///< Keeps `test` alive, where its plugin is gone.

  const TestInfo& info() const { return test->info(); }
  const Stage& stage() const { return result.stage; }
  Phrase title() const { return in_stage(info().title, stage()); }
  const std::string& standard_title() const {
    return find_standard(info(), result.standard)->title;
  }
  /// With each trial's findings marked on its curves against time.
  std::vector<Plot> plots() const;
};

/// Every choice that the numbers and words of a study depend on.
struct StudyRules {
  /// Each test takes the first of these that it has, or else its default.
  std::vector<std::string> standards;
  Reading reading;
  /// Results that are taken as they are, in place of an analysis of their recordings.
  std::vector<Section> settled;
  std::vector<Visit> earlier;
  std::optional<DosingResult> settled_dosing;  ///< Likewise, where its plugin is gone.
};

bool is_settled(const Recording& recording, const StudyRules& rules);

/// One person's recordings of one day, analysed and interpreted.
struct Study {
  Person person;
  Reading reading;
  std::vector<Section> sections;  ///< In the order of the tests, and for each that of the stages.
  std::vector<MeasuredStage> stages;  ///< In their order.
  MainStages main;
  Interpretation interpretation;
  bool simulated = false;
  std::vector<Visit> earlier;
  std::optional<DosingResult> dosing;

  /// Empty for a stage that the study does not have.
  const Measurements& measured(const std::optional<Stage>& stage) const;
  const Measurements& before() const { return measured(main.before); }
  const Measurements& after() const { return measured(main.after); }
  /// What stands for the study as a whole: the baseline, or failing that the values after.
  const Measurements& baseline() const { return before().values.empty() ? after() : before(); }
  /// For the next trial of a test. The baseline stands in for what its stage has not measured yet.
  StudyContext context(const Test& test, const Stage& stage) const;
  /// Null if there is none.
  const Section* section(const Test& test, const std::optional<Stage>& stage) const;
  const Section* section(TestInfo::Role role, const std::optional<Stage>& stage) const;
  /// The different values that the recordings have for a key.
  std::vector<std::string> stated(const FactInfo& key) const;
};

/// Those that the recordings are in, in their order.
std::vector<Stage> stages_of(std::span<const Recording> recordings);

/// The test that a recording's key names. Without one, that which its channels fit best.
const Test& test_of(const Recording& recording, const Registry& registry);

/// The subject, and what the keys `FEV1`, `FVC`, `VC` and `obstruction` say of other tests.
StudyContext stated_context(const FactsOfTrials& recordings);

Study analyse_study(std::vector<Recording> recordings, const StudyRules& rules,
                    const Registry& registry = Registry::installed());

}  // namespace pftlab
