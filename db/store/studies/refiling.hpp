#pragma once

#include "db/store/studies/studies.hpp"

namespace pftlab {

// Putting right what was filed under the wrong person, or should not have been filed at all.

/// Any signed report is withdrawn, and the first patient's order stays behind.
void move_study(Session& session, int number, const std::string& record_id,
                const std::string& reason);

/// Takes the signed report back, here and wherever it went. The study leaves every list and trend,
/// until it is moved to another patient or signed anew.
void withdraw_report(Session& session, int number, const std::string& reason);

/// From one study that was never signed to another.
void move_trials(Session& session, Seen from, const std::vector<std::string>& trial_ids, int to,
                 const std::string& reason);

/// Takes a study that was never signed off every list of work. Its recordings are kept.
void void_study(Session& session, Seen seen, const std::string& reason);

/// A physician finds that the signed report of a flagged study still holds.
void uphold_report(Session& session, Seen seen, const std::string& reason);

/// For the patients' store. With a `correction`, each signed study goes back for reading.
void note_patient_change(Database& database, const std::string& from_key, const std::string& to_key,
                         const Phrase& correction);

/// Marks a study whose calibration has come into doubt. A signed one goes back for a decision.
void flag_in_doubt(Database& database, int number, const Phrase& why);

}  // namespace pftlab
