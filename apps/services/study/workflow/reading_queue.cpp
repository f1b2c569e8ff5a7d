#include "apps/services/study/workflow/reading_queue.hpp"

#include <algorithm>

#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/seals.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

std::vector<StudyLine> awaiting_reading(Session& session) {
  return list_studies(session, std::string(to_string(StudyState::awaiting_reading)), "");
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

void renew_summaries(Session& session) {
  if (!session.may(Action::view_study)) return;
  for (const StudyLine& line : awaiting_reading(session)) {
    if (!line.summary.empty() || !line.flagged.empty()) continue;
    try {
      const StoredStudy stored = open_study(session, line.number);
      note_for_lists(session, {stored.number, stored.revision},
                     facts_for_lists(read_stored(session, stored)));
    } catch (const Damaged&) {
      continue;  // It is listed without a headline, and says why when it is opened.
    } catch (const InputError&) {
      continue;  // Likewise.
    }
  }
}

std::vector<StudyLine> reading_queue(Session& session) {
  renew_summaries(session);
  std::vector<StudyLine> lines = awaiting_reading(session);
  std::ranges::reverse(lines);
  std::ranges::stable_partition(lines, &StudyLine::is_urgent);
  return lines;
}

}  // namespace pftlab
