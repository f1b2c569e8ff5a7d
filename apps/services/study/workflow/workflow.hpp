#pragma once

#include "apps/services/study/analysis/stored_analysis.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "db/store/studies/studies.hpp"
#include "models/interpretation/trend.hpp"
#include "models/study/admission.hpp"

namespace pftlab {

/// As `analyse_stored` gives it, with a draft that knows the patient's earlier visits.
Study read_stored(Session& session, const StoredStudy& stored);
/// So that signing is refused if the words are others by then.
void note_draft_shown(Session& session, const StoredStudy& stored, const Study& study);

/// For the rule book, before a live trial.
VisitSoFar visit_so_far(const StoredStudy& stored, const Study& study, const Protocol& protocol);

/// Keeps the physician's words, with what they were written from.
void write_stored_draft(Session& session, Seen seen, const std::string& text);

/// Stores recordings from files, once the study can still be analysed with them. The same samples
/// are never stored twice in one study. Returns how many were new.
std::size_t add_recordings(Session& session, int number, const std::vector<Recording>& recordings);

/// `text` is `RECORDING[.INDEX]=STATUS:REASON`; `manoeuvre` picks one of several in that recording.
void overrule_stored(Session& session, Seen seen, const std::string& text, unsigned manoeuvre = 1);

/// Gives a trial other keys, such as the slope of a line, while its recording stays as it was.
void edit_trial(StoredTrial& trial, const std::vector<Key>& keys);
/// Stores such keys. `recording` counts from 0.
void edit_stored(Session& session, Seen seen, std::size_t recording, const std::vector<Key>& keys);

/// Stores the result as it stands, and sends the study for reading.
void finish_stored(Session& session, int number);

/// The same patient's studies before this one, signed or not.
std::vector<Visit> earlier_visits(Session& session, const StoredStudy& stored);

/// Draws the PDF of a report that is about to be signed.
using ReportRenderer = std::function<std::string(const Study&, const SignedReport&,
                                                 const std::vector<Visit>& earlier)>;
/// Throws InputError for an edited draft whose numbers have changed since, and for a calibration
/// in doubt unless the physician `knows_doubt`.
void sign_stored(Session& session, Seen seen, const std::string& amendment,
                 const ReportRenderer& render, const std::vector<std::string>& destinations = {},
                 bool knows_doubt = false);

struct Delivery {
  std::size_t sent = 0;
  std::vector<Phrase> problems;  ///< Each names a file that still waits.
  std::vector<Phrase> notices;   ///< Of those that were damaged.
};

/// Stores the trials in `folder` that have the keys `study` and `trial_id`, each exactly once, and
/// removes a file only after that.
Delivery deliver_trials(Session& session, const std::filesystem::path& folder);

/// The physician's words or else the draft. A damaged trial and a doubtful calibration are
/// named in either.
std::string words_to_sign(const StoredStudy& stored, const Study& study);

}  // namespace pftlab
