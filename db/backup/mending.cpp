#include "db/backup/mending.hpp"
#include <fmt/core.h>
#include "db/backup/working_copy.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/keys/key_ring.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_head.hpp"
#include "db/store/visits/visit_store.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// The rows of a table that meet a condition with one question mark.
struct Part {
  const char* table;
  const char* condition;
  Bound value;
};

/// Each is tried alone, since only one row of a damaged record is likely to be wrong.
struct Candidate {
  std::string table;
  DbRow row;
  std::string on_conflict;  ///< How PostgreSQL replaces the row that is there.
};

std::string replacing(Database& backup, const std::string& table) {
  std::vector<std::string> key;
  std::vector<std::string> changes;
  for (const DbRow& column : backup.query("SELECT name, pk FROM pragma_table_info(?)", {table})) {
    if (column.whole(1) > 0) key.push_back(column.text(0));
    changes.push_back(fmt::format("{0} = EXCLUDED.{0}", column.text(0)));
  }
  return fmt::format(" ON CONFLICT ({}) DO UPDATE SET {}", joined(key), joined(changes));
}

void put_row(Database& store, const Candidate& candidate) {
  const auto& [table, row, on_conflict] = candidate;
  if (store.is_sqlite()) {
    store.query(insertion("INSERT OR REPLACE", table, row.size()), {row.begin(), row.end()});
    return;
  }
  const bool is_fixed = table == "reports" || table == "checks";
  if (is_fixed) store.query("ALTER TABLE " + table + " DISABLE TRIGGER fixed");
  store.query(insertion("INSERT", table, row.size()) + on_conflict, {row.begin(), row.end()});
  if (is_fixed) store.query("ALTER TABLE " + table + " ENABLE TRIGGER fixed");
}

std::vector<Candidate> rows_in(Database& backup, const std::vector<Part>& parts) {
  const std::vector<std::string> tables = backup.tables();
  std::vector<Candidate> rows;
  for (const auto& [table, condition, value] : parts) {
    if (std::ranges::count(tables, table) == 0) continue;
    for (DbRow& row :
         backup.query(fmt::format("SELECT * FROM {} WHERE {}", table, condition), {value}))
      rows.push_back({table, std::move(row), replacing(backup, table)});
  }
  return rows;
}

/// A backup of changes may hold a study's trials without the study, so the store's word counts too.
std::vector<Part> parts_of_study(Database& store, Database& backup, int number) {
  std::vector<Part> parts{{"studies", "number = ?", number},
                          {"seals", "subject = ?", study_subject(number)}};
  for (Database* source : {&backup, &store}) {
    for (const DbRow& row :
         source->query("SELECT id, patient FROM studies WHERE number = ?", {number})) {
      for (const char* table : {"orders", "trials", "results", "reports"})
        parts.push_back({table, "study = ?", row.at(0)});
      parts.push_back({"overrules", "trial IN (SELECT id FROM trials WHERE study = ?)", row.at(0)});
      parts.push_back({"seals", "subject LIKE 're% ' || ? || ' %'", row.at(0)});
      parts.push_back(
          {"seals", "subject IN (SELECT 'trial ' || id FROM trials WHERE study = ?)", row.at(0)});
      parts.push_back({"patients", "id = ?", row.at(1)});
      parts.push_back({"seals", "subject = ?", "patient " + row.text(1)});
      return parts;
    }
  }
  return parts;
}

/// Keeps the row only if `faults` then counts fewer. Returns whether it did.
bool try_row(Database& store, const Candidate& candidate,
             const std::function<std::size_t()>& faults) {
  const std::size_t before = faults();
  try {
    store.transaction([&] {
      put_row(store, candidate);
      if (before == 0 || faults() >= before) throw Damaged("no better");
    });
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// It counts for more than all of a study's recordings.
constexpr std::size_t kCannotBeOpened = 1'000'000;

std::size_t faults_of_study(Database& store, int number) {
  try {
    return std::ranges::count_if(read_study(store, number).trials,
                                 [](const StoredTrial& trial) { return !trial.damage.empty(); });
  } catch (const std::runtime_error&) {
    return kCannotBeOpened;
  }
}

bool unpacks(const QByteArray& packed) {
  try {
    unpack(packed, "");
    return true;
  } catch (const Damaged&) {
    return false;
  }
}

void mend_recordings(Database& store, Database& backup, int number) {
  const char* const samples = "SELECT recording FROM trials WHERE id = ?";
  for (const StoredTrial& trial : read_study(store, number).trials) {
    if (trial.damage.empty()) continue;
    for (const DbRow& row : backup.query(samples, {trial.id})) {
      const QByteArray packed = row.at(0).toByteArray();
      if (!unpacks(packed)) continue;
      // One that was damaged before the store got its key was sealed as it was.
      if (!trial_seal_holds(store, trial.id, packed) &&
          !trial_seal_holds(store, trial.id,
                            store.query(samples, {trial.id}).at(0).at(0).toByteArray()))
        continue;
      store.transaction([&] {
        store.query("UPDATE trials SET recording = ? WHERE id = ?", {row.at(0), trial.id});
        seal_trial(store, trial.id, packed);
      });
    }
  }
}

void mend_study(Database& store, Database& backup, int number) {
  const auto faults = [&] { return faults_of_study(store, number); };
  if (faults() < kCannotBeOpened) mend_recordings(store, backup, number);
  for (const Candidate& row : rows_in(backup, parts_of_study(store, backup, number))) {
    if (faults() == 0) return;
    try_row(store, row, faults);
  }
  if (faults() < kCannotBeOpened) mend_recordings(store, backup, number);
}

void mend_people(Database& store, Database& backup) {
  const auto mend = [&](const Part& part, const std::string& subject,
                        const std::function<std::size_t()>& faults) {
    if (faults() == 0) return;
    for (const Candidate& row : rows_in(backup, {part, {"seals", "subject = ?", subject}}))
      try_row(store, row, faults);
  };
  for (const DbRow& row : store.query("SELECT id, login FROM accounts"))
    mend({"accounts", "id = ?", row.at(0)}, "account " + row.text(1), [&] {
      return account_is_sound(
                 store,
                 store.query("SELECT login FROM accounts WHERE id = ?", {row.at(0)}).at(0).text(0))
                 ? 0
                 : 1;
    });
  for (const DbRow& row :
       store.query("SELECT id FROM patients WHERE id NOT IN (SELECT patient FROM studies)"))
    mend({"patients", "id = ?", row.at(0)}, "patient " + row.text(0), [&] {
      try {
        read_patient(store, row.text(0));
        return 0;
      } catch (const Damaged&) {
        return 1;
      }
    });
}

void mend_checks(Database& store, Database& backup) {
  for (const std::string& id : QualityStore(store).damaged()) {
    for (const Candidate& row :
         rows_in(backup, {{"checks", "id = ?", id}, {"seals", "subject = ?", "check " + id}}))
      try_row(store, row, [&] { return QualityStore(store).damaged().size(); });
  }
  for (const DbRow& key : store.query("SELECT id FROM checks WHERE recording IS NOT NULL")) {
    const auto faults = [&]() -> std::size_t {
      try {
        QualityStore(store).raw(key.text(0));
        return 0;
      } catch (const std::runtime_error&) {
        return 1;
      }
    };
    if (faults() == 0) continue;
    for (const Candidate& row : rows_in(backup, {{"checks", "id = ?", key.at(0)}}))
      try_row(store, row, faults);
  }
}

}  // namespace

void note_maintenance(Session& session, const std::string& what, int study) {
  session.act(Action::maintain, study > 0 ? study_subject(study) : "",
              [&](Database& /*database*/, AuditEntry& entry) { entry.detail = what; });
}

Mending mend_store(Session& session, Database& database,
                   const std::vector<std::filesystem::path>& backups) {
  note_maintenance(session, "began to mend the store");
  const std::vector<Damage> found = damage_in(database);
  if (found.empty()) return {};
  const auto has = [&](Damage::Part part) {
    return std::ranges::count(found, part, &Damage::part) > 0;
  };
  if (has(Damage::Part::structure)) database.query("REINDEX");

  std::vector<int> studies;
  for (const Damage& one : found) {
    if (one.study > 0 && std::ranges::count(studies, one.study) == 0) studies.push_back(one.study);
  }
  const bool has_damaged_check = has(Damage::Part::check);
  const bool has_damaged_person = has(Damage::Part::person);
  const std::filesystem::path home = database.address().file.parent_path();
  const Workbench bench(home);
  std::vector<std::string> visits = damaged_visits(database);
  for (const std::filesystem::path& file : backups) {
    if (visits.empty() && studies.empty() && !has_damaged_check && !has_damaged_person) break;
    try {
      Database backup({readable(file, keys_in(home), bench), database.address().simulated},
                      Database::ReadOnly());
      if (has_damaged_person) mend_people(database, backup);
      if (has_damaged_check) mend_checks(database, backup);
      std::erase_if(visits, [&](const std::string& id) {
        return std::ranges::any_of(
            rows_in(backup, {{"visits", "id = ?", id}}), [&](const Candidate& row) {
              return try_row(database, row, [&] { return damaged_visits(database, id).size(); });
            });
      });
      for (const int number : studies) mend_study(database, backup, number);
    } catch (const std::runtime_error&) {
      continue;  // A backup that is itself damaged leaves the others to try.
    }
    std::erase_if(studies, [&](int number) { return faults_of_study(database, number) == 0; });
  }

  Mending mending{{}, damage_in(database)};
  for (const Damage& one : found) {
    if (std::ranges::count(mending.left, one) > 0) continue;
    mending.mended.push_back(one.what);
    note_maintenance(session, "mended: " + one.what.text(), one.study);
  }
  return mending;
}

void accept_study(Session& session, int number, const std::string& reason) {
  session.act(Action::maintain, study_subject(number), [&](Database& database, AuditEntry& entry) {
    if (trimmed(reason).empty()) throw InputError("say why the study is taken as it is");
    seal_study(database, number);
    Head head = read_head(database, number);
    seal_patient(database, head.patient);
    head.reopen();
    head.facts.set(fact::kFlagged,
                   "Its stored record was damaged, and was taken as it is. Check the patient's "
                   "details, the facts and the trials.");
    write_head(database, head);
    entry.detail = "taken as it is, although damaged: " + reason;
  });
}

}  // namespace pftlab
