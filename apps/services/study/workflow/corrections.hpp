#pragma once

#include "apps/services/study/workflow/workflow.hpp"

namespace pftlab {

// Putting right a technician's slips. Each leaves its reason in the audit trail.

/// The step that began `stage` was recorded by mistake. Trials that were filed as after a
/// bronchodilator then count as before it. An agent's dose is never taken back.
void take_back_stage(Session& session, Seen seen, const Stage& stage, const std::string& reason);
/// Something else was given, or at another time.
void correct_stage(Session& session, Seen seen, const Stage& stage, const StageStart& start,
                   const std::string& reason);
/// Returns the marks and lines of a recording, which counts from 0, to where they were found.
void undo_edits(Session& session, Seen seen, std::size_t recording, const std::string& reason);

/// As `move_trials`, but doses that these trials have stopped stay stopped.
void refile_trials(Session& session, Seen from, const std::vector<std::string>& trial_ids, int to,
                   const std::string& reason);

}  // namespace pftlab
