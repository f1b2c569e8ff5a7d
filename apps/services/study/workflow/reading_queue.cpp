#include "apps/services/study/workflow/reading_queue.hpp"

#include <algorithm>

#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/seals.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

bool is_outdated(const StudyLine& line) {
  return line.state == StudyState::awaiting_reading && line.summary.empty() && line.flagged.empty();
}

void renew_summary(Session& session, int number) {
  try {
    const StoredStudy stored = open_study(session, number);
    note_for_lists(session, {number, stored.revision},
                   facts_for_lists(read_stored(session, stored)));
  } catch (const Damaged&) {
    return;  // It is listed without a headline, and says why when it is opened.
  } catch (const InputError&) {
    return;  // Likewise.
  }
}

}  // namespace

std::vector<Key> facts_for_lists(const Study& study) {
  std::vector<Phrase> tests;
  for (const Section& section : study.sections)
    add_once(tests, section.info().short_title.empty() ? section.info().title
                                                       : section.info().short_title);
  const Phrase summary =
      phrase("{} · {}", in_turn(tests, ", "), study.interpretation.statements.front().text);
  return {fact::kSummary(summary.stored()),
          fact::kUrgent(study.interpretation.is_urgent() ? "yes" : ""),
          fact::kInDoubt(is_in_doubt(study) ? "yes" : "")};
}

std::vector<StudyLine> list_with_summaries(Session& session, const std::string& state,
                                           const std::string& record_id) {
  std::vector<StudyLine> lines = list_studies(session, state, record_id);
  if (!session.may(Action::view_study) || std::ranges::none_of(lines, is_outdated)) return lines;
  for (const StudyLine& line : lines) {
    if (is_outdated(line)) renew_summary(session, line.number);
  }
  return list_studies(session, state, record_id);
}

std::vector<StudyLine> reading_queue(Session& session) {
  std::vector<StudyLine> lines =
      list_with_summaries(session, std::string(to_string(StudyState::awaiting_reading)), "");
  std::ranges::reverse(lines);
  std::ranges::stable_partition(lines, &StudyLine::is_urgent);
  return lines;
}

}  // namespace pftlab
