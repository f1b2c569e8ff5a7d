#pragma once

#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// A study as one portable JSON file. Without identity it loses names, ids, dates, free text and
/// its signed reports, and keeps the age.
std::string export_study(Session& session, int number, bool with_identity);

/// Returns its number here. The patient is added if their id is new. `is_same_person` settles a
/// doubt, and never a plain difference.
int import_study(Session& session, const std::filesystem::path& path, bool is_same_person = false);

/// All that a report is made from, but for the samples, which never change.
std::string inputs_text(const StoredStudy& study);

/// Throws Damaged for one that is not whole.
StoredStudy study_to_export(Session& session, int number, bool with_identity);

}  // namespace pftlab
