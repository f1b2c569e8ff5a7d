#include "apps/services/study/analysis/study_conduct.hpp"

#include <algorithm>
#include "models/study/cautions.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// Trials that share one doubt of several give it once.
std::vector<Phrase> stated_doubts(const Study& study, const MessageFact& which) {
  std::vector<Phrase> messages;
  for (const std::string& text : study.stated(which)) {
    const Phrase all = Phrase::from_stored(text);
    const bool is_list = all.values.size() > 1 && all == in_turn(all.values, "; ");
    for (const Phrase& one : is_list ? all.values : std::vector{all}) add_once(messages, one);
  }
  return messages;
}

std::vector<Phrase> corrections_in(const Study& study) {
  std::vector<Phrase> corrections;
  for (const Section& section : study.sections) {
    for (const Recording& recording : section.recordings) {
      for (const InputInfo& info : known_inputs()) {
        if (const auto error_pct = recording.number(fact::kGainError, info.name))
          add_once(corrections, phrase("The {} is corrected for an error of {:+.1f} %.",
                                       Phrase(info.label), *error_pct));
      }
    }
  }
  return corrections;
}

}  // namespace

bool is_in_doubt(const Study& study) {
  return !study.stated(fact::kCalibrationDoubt).empty() ||
         !study.stated(fact::kCalibrationOverride).empty();
}

std::optional<Statement> statement_of_calibration(const Study& study) {
  std::vector<Phrase> grave = stated_doubts(study, fact::kCalibrationDoubt);
  // All that a file of version 0.1 can tell.
  if (grave.empty() && is_in_doubt(study))
    grave = {phrase("it was tested despite its checks ({})",
                    joined(study.stated(fact::kCalibration), "; "))};
  const std::vector<Phrase> standing = stated_doubts(study, fact::kChecksNotDone);
  std::vector<Phrase> sentences;
  if (!grave.empty())
    sentences.push_back(phrase("The instruments may have read wrongly: {}.", in_turn(grave, "; ")));
  std::ranges::copy(corrections_in(study), std::back_inserter(sentences));
  if (!standing.empty())
    sentences.push_back(
        phrase("Not every check is done on this rig: {}.", in_turn(standing, "; ")));
  if (sentences.empty()) return std::nullopt;
  return Statement::of("calibration_doubt", in_turn(sentences),
                       {"The logbook of the instruments says so"});
}

std::vector<Phrase> cautions_for(const TestInfo& test, const Facts& visit) {
  std::vector<Phrase> cautions{caution_of_contraindications(visit)};
  if (test.role == TestInfo::Role::forced)
    cautions.insert(cautions.end(), {caution_of_drugs(visit), caution_of_smoke(visit)});
  if (test.caution != nullptr) cautions.push_back(test.caution(visit));
  std::erase_if(cautions, [](const Phrase& one) { return one.empty(); });
  return cautions;
}

std::optional<Statement> statement_of_preparation(const Study& study) {
  std::vector<Phrase> cautions;
  for (const Section& section : study.sections) {
    if (section.recordings.empty()) continue;
    for (const Phrase& one : cautions_for(section.info(), section.recordings.back()))
      add_once(cautions, one);
  }
  if (cautions.empty()) return std::nullopt;
  return Statement::of("preparation", in_turn(cautions),
                       {"The patient said so before the first trial"});
}

std::optional<Range> minutes_after_bronchodilator(const Section& section) {
  std::optional<Range> span;
  for (const Recording& recording : section.recordings) {
    if (const auto since = recording.number(fact::kSinceBronchodilator))
      span = span ? Range{std::min(span->from, *since), std::max(span->to, *since)}
                  : Range{*since, *since};
  }
  return span;
}

bool was_made_in_the_wait(const Section& section) {
  const auto span = minutes_after_bronchodilator(section);
  return span && section.stage().phase == Phase::post &&
         span->from <
             std::floor(section.recordings.front().number(fact::kBronchodilatorWait).value_or(0));
}

}  // namespace pftlab
