#pragma once

#include <set>
#include "db/store/patients.hpp"
#include "db/store/visits/past_visit.hpp"

namespace pftlab {

// The visits that were imported. For the services, which have checked the role.

struct StoredVisit {
  /// One that has `joined` a study is kept only so that it is not taken twice.
  enum class State { kept, in_doubt, dropped, joined };

  PastVisit visit;
  State state = State::kept;
  std::string patient;  ///< Their key. In doubt, that of whom it may be.
  int import = 0;
  bool brought_patient = false;
};

/// Which of these ids are stored already.
std::vector<std::string> known_visits(Database& database, const std::vector<std::string>& ids);
void insert_visits(Database& database, std::span<const StoredVisit> visits);

/// Those that stand, of this patient and of the records that were merged into theirs. A damaged one
/// is left out.
std::vector<PastVisit> visits_of_patient(Database& database, const std::string& patient_key);
/// Empty if it has none.
std::string pdf_of_visit(Database& database, const std::string& id);
/// Every patient's, by the key of their live record. `quickly` reads no facts and checks no seal.
void each_patients_visits(
    Database& database, bool quickly,
    const std::function<void(const std::string& patient_key, std::vector<PastVisit>&)>& take);
std::vector<StoredVisit> visits_in_doubt(Database& database);
void settle_visit(Database& database, StoredVisit visit);

/// The ids of those whose seal is broken.
std::vector<std::string> damaged_visits(Database& database, const std::string& only = "");

struct ImportLine {
  int number = 0;
  Stamp stamp;
  std::string login;
  std::string source;
  std::string state;  ///< unfinished, done or undone
  int visits = 0;
};

/// One of the same source that was cut short goes on under its number.
int begin_import(Database& database, const std::string& source, const std::string& login,
                 Stamp now);
void end_import(Database& database, int number);
/// The latest 200.
std::vector<ImportLine> list_imports(Session& session);
/// Removes its visits, and the patients whom it brought and who have nothing else. Returns how many
/// of each.
std::pair<int, int> undo_import(Session& session, int number);

/// A finished study of the lab's own, with its latest signed result, or else the technician's.
struct FinishedStudy {
  int number = 0;
  std::string patient_key;
  std::vector<Key> facts;
  std::string result;
};
/// Of one patient, or of all if `patient_key` is empty. It checks no seal.
void each_finished_study(Database& database, const std::string& patient_key,
                         const std::function<void(const FinishedStudy&)>& take);
/// The keys of those whose studies or visits name this condition.
std::set<std::string> patients_with_condition(Database& database, const std::string& condition);

}  // namespace pftlab
