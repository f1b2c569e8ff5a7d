#pragma once

#include "apps/services/study/analysis/stored_analysis.hpp"
#include "db/store/studies/studies.hpp"

namespace pftlab {

/// What a list says of a study without opening it: its headline, its urgency and any doubt.
std::vector<Key> facts_for_lists(const Study& study);

/// As `list_studies`, with those facts noted anew for each study that has changed while it awaits
/// reading, so that no list calls normal what a later trial or a correction has made grave.
std::vector<StudyLine> list_with_summaries(Session& session, const std::string& state,
                                           const std::string& record_id);

/// Those that await reading: the urgent ones, and then the oldest first.
std::vector<StudyLine> reading_queue(Session& session);

}  // namespace pftlab
