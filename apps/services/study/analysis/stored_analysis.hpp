#pragma once

#include "apps/services/study/analysis/study.hpp"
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

}  // namespace pftlab
