#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "models/interpretation/interpretation.hpp"
#include "models/study/trial.hpp"

namespace pftlab {

/// A whole study once it has been checked, and its pattern read.
struct StudyResults {
  const Subject& subject;
  const Reading& reading;
  const Interpretation& interpretation;
  std::span<const MeasuredStage> stages;  ///< In their order.
  std::vector<const TestResult*> results;

  /// What all tests report in a stage, by default the baseline. Empty if it was not measured.
  Values values(const Stage& stage = {}) const {
    for (const MeasuredStage& one : stages) {
      if (one.stage == stage) return one.measured.values;
    }
    return {};
  }
  /// Nothing without a value or a prediction.
  std::optional<Score> score(std::string_view index, const Stage& stage = {}) const {
    const auto found = std::ranges::find(stages, stage, &MeasuredStage::stage);
    if (found == stages.end()) return std::nullopt;
    return reading.references.score(index, found->measured.values.find(index), subject,
                                    found->measured.method_name);
  }
};

/// One statement that a plugin may add to the draft, after the pattern.
struct StatementRule {
  std::string id;
  /// Nothing if there is nothing to say. The statement gets the rule's id.
  std::function<std::optional<Statement>(const StudyResults&)> make;
};

}  // namespace pftlab
