#pragma once

#include "db/store/studies/stored_study.hpp"
#include "models/study/questions.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// Someone else has changed the study since it was read.
class Conflict : public InputError {
  using InputError::InputError;
};

/// A study as someone last saw it.
struct Seen {
  int number = 0;
  int revision = 0;
};

struct StudyLine {
  int number = 0;
  StudyState state = StudyState::ordered;
  Stamp ordered;
  std::optional<Patient> patient;  ///< Only for a role that may know.
  std::string request;             ///< Likewise.
  Phrase flagged;                  ///< Likewise: why a signed study awaits reading again.
  bool voided = false;
  std::vector<Key> facts;  ///< Only for a role that may know the patient.
  /// Its tests and its headline, while it awaits reading. Empty if it has changed since they were
  /// noted.
  Phrase summary;
  bool is_urgent = false;    ///< And still awaits reading.
  bool is_in_doubt = false;  ///< Likewise.
};

/// Returns its number. The conditions, drugs and smoking of the patient's last study are kept,
/// unless `facts` clears them.
int order_study(Session& session, const std::string& record_id, Order order,
                const std::vector<Key>& facts, const std::string& id = new_uuid());
std::optional<int> find_study(Database& database, const std::string& id);
/// Takes a study without trials off the worklist.
void cancel_order(Session& session, int number);
/// Puts a cancelled one back.
void renew_order(Session& session, int number);
/// Only before its first trial.
void change_order(Session& session, int number, const Order& order, const std::vector<Key>& facts);
/// Among a patient's studies, by the placer's number.
std::optional<int> find_order(Database& database, const std::string& patient_key,
                              const std::string& order_id);
/// The latest 200, of one state or one patient if these are given; of an unfinished state, all.
std::vector<StudyLine> list_studies(Session& session, const std::string& state,
                                    const std::string& record_id);

/// The signed ones, by a patient's name or id or a study's number; without `words`, the latest.
std::vector<StudyLine> find_signed(Session& session, const std::string& words);
StoredStudy open_study(Session& session, int number, Action purpose = Action::view_study);
/// Adds what is not stored with a study: the lab's rules and its logbooks.
StoredStudy with_lab_context(Session& session, StoredStudy study);

// A change to a signed study leaves its reports as they are, and sends it back for reading.

/// An empty value removes a fact.
void set_facts(Session& session, Seen seen, const std::vector<Key>& changes);
/// Does nothing, and returns false, if a trial with this id is stored already. Facts that the study
/// lacks are taken from the recording. One that names another patient is refused.
bool add_trial(Session& session, int number, const std::string& trial_id, Recording recording);
void add_overrule(Session& session, Seen seen, const std::string& trial_id,
                  const std::string& text);
/// `for_lists` are the facts by which lists show it.
void finish_study(Session& session, Seen seen, const std::string& result,
                  const std::vector<Key>& for_lists = {});
/// Renews them, unless the study has changed again. The revision stays.
void note_for_lists(Session& session, Seen seen, const std::vector<Key>& for_lists);

void save_draft(Session& session, Seen seen, const std::string& text,
                const std::string& basis = "");
/// From the physician to the technician.
void send_back(Session& session, Seen seen, const std::string& reason);
/// Queues it for the `destinations` in the same step.
void sign_study(Session& session, Seen seen, const SignedReport& report,
                const std::vector<std::string>& destinations = {});
/// To the questions before a trial. They belong to that trial's step, so the revision stays.
void note_answers(Session& session, int number, const Answers& answers);
/// Keeps what a physician has before them, so that they sign nothing else. The revision stays.
void note_shown(Session& session, Seen seen, const std::string& basis);

/// The numbers of those with a trial that was stored at that time or later.
std::vector<int> studies_tested_since(Database& database, Moment time);

}  // namespace pftlab
