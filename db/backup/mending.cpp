#include "db/backup/mending.hpp"
#include <fmt/core.h>
#include "db/store/quality_store.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_head.hpp"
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
using Candidate = std::pair<std::string, DbRow>;

std::vector<Candidate> rows_in(Database& backup, const std::vector<Part>& parts) {
  const std::vector<std::string> tables = backup.tables();
  std::vector<Candidate> rows;
  for (const auto& [table, condition, value] : parts) {
    if (std::ranges::count(tables, table) == 0) continue;
    for (DbRow& row :
         backup.query(fmt::format("SELECT * FROM {} WHERE {}", table, condition), {value}))
      rows.emplace_back(table, std::move(row));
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
      for (const char* table : {"orders", "trials", "reports"})
        parts.push_back({table, "study = ?", row.at(0)});
      parts.push_back({"overrules", "trial IN (SELECT id FROM trials WHERE study = ?)", row.at(0)});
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
  const std::string& table = candidate.first;
  const DbRow& row = candidate.second;
  const std::size_t before = faults();
  try {
    store.transaction([&] {
      store.query(insertion("INSERT OR REPLACE", table, row.size()), {row.begin(), row.end()});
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

void mend_recordings(Database& store, Database& backup, int number) {
  for (const StoredTrial& trial : read_study(store, number).trials) {
    if (trial.damage.empty()) continue;
    for (const DbRow& row : backup.query("SELECT recording FROM trials WHERE id = ?", {trial.id})) {
      try {
        unpack(row.at(0).toByteArray(), "");
      } catch (const Damaged&) {
        continue;
      }
      store.query("UPDATE trials SET recording = ? WHERE id = ?", {row.at(0), trial.id});
    }
  }
}

void mend_study(Database& store, Database& backup, int number) {
  const auto opens = [&] { return faults_of_study(store, number) < kCannotBeOpened; };
  if (!opens() && store.is_sqlite()) {
    for (const Candidate& row : rows_in(backup, parts_of_study(store, backup, number))) {
      if (try_row(store, row, [&] { return faults_of_study(store, number); })) break;
    }
  }
  if (opens()) mend_recordings(store, backup, number);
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
    return database.is_sqlite() && std::ranges::count(found, part, &Damage::part) > 0;
  };
  if (has(Damage::Part::structure)) database.query("REINDEX");

  std::vector<int> studies;
  for (const Damage& one : found) {
    if (one.study > 0 && std::ranges::count(studies, one.study) == 0) studies.push_back(one.study);
  }
  const bool has_damaged_check = has(Damage::Part::check);
  for (const std::filesystem::path& file : backups) {
    try {
      Database backup({file, database.address().simulated}, Database::ReadOnly());
      if (has_damaged_check) mend_checks(database, backup);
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
