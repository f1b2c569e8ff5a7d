#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "calibration/standing.hpp"
#include "db/store/studies/studies.hpp"

namespace pftlab {

/// A stored study under its own facts and rules. `changes` replace some for this analysis alone.
Study analyse_stored(const StoredStudy& stored, const std::vector<Key>& changes = {},
                     const std::vector<Visit>& earlier = {});

/// The keys that a new trial of this study starts with.
std::vector<Key> keys_for_trial(const StoredStudy& stored);

/// Throws InputError for a fact that is unknown, or that would make the study unreadable.
std::vector<Key> checked_facts(std::vector<Key> facts);

/// Its recording with the keys that were edited since.
Recording as_edited(const StoredTrial& trial);
bool has_damage(const StoredStudy& stored);
/// Throws InputError if the trial cannot be analysed in this study.
void require_readable(const StoredStudy& stored, const StoredTrial& trial);

/// What the logbooks now say of a trial. `log` is null for one that was made elsewhere.
struct TrialStanding {
  const QualityLog* log = nullptr;
  std::vector<CalibrationDoubt> doubts;
};
TrialStanding standing_of(const StoredStudy& stored, const StoredTrial& trial);

/// Its trials, each with all the keys that the analysis reads.
std::vector<Recording> recordings_of(const StoredStudy& stored);

}  // namespace pftlab
