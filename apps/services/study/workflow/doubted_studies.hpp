#pragma once

#include <vector>
#include "apps/services/study/analysis/study.hpp"
#include "calibration/standing.hpp"
#include "db/store/studies/studies.hpp"

namespace pftlab {

// What a failed check means for the studies that were made with its instrument.

/// Flags each study that the logbook has put in doubt since this was last done.
void flag_doubted_studies(Session& session, Database& database);

/// A study as it stands, and as it would be without a gain error.
struct ErrorEffect {
  struct Change {
    Phrase label;
    std::string index;
    double before = 0;
    double after = 0;
  };
  int study = 0;
  StudyState state = StudyState::ordered;
  bool can_be_corrected = false;
  std::vector<Change> changes;
  Phrase reading_before;
  Phrase reading_after;
  bool reading_changes = false;

  /// What becomes of the reading.
  Phrase outcome() const;
  Phrase values() const;
};

/// Of each study that `record` puts in doubt, by the error that the logbook states for it. It names
/// no patient.
std::vector<ErrorEffect> effects_of(Session& session, const CheckRecord& record);
/// Their numbers alone.
std::vector<int> studies_in_doubt(Session& session, const CheckRecord& record);

/// Nothing if no stated error is left to take out of it.
std::optional<ErrorEffect> offered_correction(const StoredStudy& stored);
/// A physician takes it. The recordings stay as they are, and a signed study then needs an
/// amendment.
void take_correction(Session& session, Seen seen);

}  // namespace pftlab
