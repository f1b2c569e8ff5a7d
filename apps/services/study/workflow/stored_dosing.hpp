#pragma once

#include "apps/services/study/workflow/dosing_run.hpp"

namespace pftlab {

// A dosing in a stored study. A stop is stored before anything that could undo its cause.

/// Nothing if its protocol has no dosing, or cannot be read.
std::optional<DosingRun> dosing_of(const StoredStudy& stored, Moment now, double ahead_s = 0);

/// Stores what `deed` returns. The dosing is worked out anew from the store, so a screen that
/// is behind can give no dose.
void advance_dosing(Session& session, Seen seen,
                    const std::function<std::vector<Key>(const DosingRun&)>& deed,
                    double ahead_s = 0);

/// Stores a stop that the blows or the clock have brought. True if there was one.
bool keep_dosing_stop(Session& session, const StoredStudy& stored, double ahead_s = 0);
/// Likewise, and moves `seen` on past it.
void keep_dosing_stop(Session& session, const StoredStudy& stored, Seen& seen);

/// As `set_facts`, but a dosing that has begun keeps its protocol.
void correct_facts(Session& session, Seen seen, const std::vector<Key>& changes);

/// Only a physician may. It lets a study be finished although FEV1 is still down.
void decide_dosing(Session& session, Seen seen, const std::string& decision);

/// Throws InputError while the dosing goes on, or the patient may not leave.
void require_recovery(const StoredStudy& stored, Moment now);

}  // namespace pftlab
