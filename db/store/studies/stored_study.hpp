#pragma once

#include "daq/recording/recording.hpp"
#include "db/store/patients.hpp"
#include "models/instruments/quality_records.hpp"
#include "models/words/errors.hpp"

#include <memory>
#include <nlohmann/json_fwd.hpp>

namespace pftlab {

enum class StudyState {
  cancelled,
  withdrawn,
  ordered,
  in_progress,
  awaiting_reading,
  signed_off,
  amended
};

std::string_view to_string(StudyState state);
StudyState parse_study_state(std::string_view word);

struct Order {
  Stamp stamp;
  std::string requester;
  std::string request;
};

/// Among a trial's overrules, `set KEY=VALUE` changes a key of its recording.
std::string edit_text(const Key& key);
/// Nothing for a verdict.
std::optional<Key> edit_in(std::string_view overrule);

struct StoredTrial {
  std::string id;
  Stamp stamp;
  Recording recording;  ///< Without the patient's identity, which the study supplies.
  std::vector<std::string> overrules;
  Phrase damage;  ///< Why its samples cannot be read. The recording is then empty.
};

/// Frozen when it is signed.
struct SignedReport {
  int version = 0;
  Stamp stamp;
  std::string physician;
  std::string amendment;  ///< Why it replaces the version before.
  std::string interpretation;
  std::string inputs;  ///< The patient, facts, rules, trials and overrules then, as JSON.
  std::string result;  ///< JSON, with the program's version and each test's rule set.
  std::string pdf;

  std::string seal() const;
  /// Such a version takes back those before it. It has their numbers, its reason as `amendment`,
  /// and no PDF.
  bool is_withdrawal() const;
};

struct StoredStudy {
  std::string id;
  int number = 0;
  StudyState state = StudyState::ordered;
  int revision = 0;  ///< Rises with every change.
  Patient patient;
  Order order;
  std::vector<Key>
      facts;  ///< That day's height, medication and so on, and the rules to read it by.
  std::string draft;
  std::vector<StoredTrial> trials;
  std::vector<std::pair<int, std::string>>
      results;  ///< As the technician finished it, by revision.
  std::vector<SignedReport> reports;
  std::vector<Key> lab_rules;                ///< The session's, which are not stored.
  std::string store_id;                      ///< Of the store that holds it; a restore keeps this.
  std::shared_ptr<const Logbooks> logbooks;  ///< As they stood when it was opened. May be null.
};

/// The report that stands, or its withdrawal. Throws InputError if there is neither.
const SignedReport& report_to_send(const StoredStudy& study);

/// What the audit trail calls it.
inline std::string study_subject(int number) { return "study " + std::to_string(number); }

inline std::string report_subject(const std::string& study_id, int version) {
  return fmt::format("report {} {}", study_id, version);
}
inline std::string result_subject(const std::string& study_id, int revision) {
  return fmt::format("result {} {}", study_id, revision);
}
/// A trial's name in results. `place` counts from 1.
inline std::string source_of_trial(std::size_t place, int study) {
  return fmt::format("recording {} of study {}", place, study);
}

/// With its keys in order and no blanks, as checksums cover it.
std::string compact_text(const nlohmann::json& json);
std::string facts_text(const std::vector<Key>& facts);
std::vector<Key> parse_facts(const std::string& text);

// For the stores, which have checked the role.

/// Throws Damaged, unless it is only a recording that is.
StoredStudy read_study(Database& database, int number);
/// Its own row and its order, and its patient's key. Throws Damaged.
std::pair<StoredStudy, std::string> read_study_head(Database& database, int number);
/// Ends every change to a study.
void seal_study(Database& database, int number);

/// Gives it the next number, and returns that.
int insert_study(Database& database, const StoredStudy& study, const std::string& patient_key);
void insert_trial(Database& database, const std::string& study_id, const StoredTrial& trial);
void insert_overrule(Database& database, const std::string& trial_id, const std::string& text);
void insert_report(Database& database, const std::string& study_id, const SignedReport& report);
void insert_result(Database& database, const std::string& study_id, int revision,
                   const std::string& result);
void seal_trial(Database& database, const std::string& id, const QByteArray& packed);
bool trial_seal_holds(Database& database, const std::string& id, const QByteArray& packed);

}  // namespace pftlab
