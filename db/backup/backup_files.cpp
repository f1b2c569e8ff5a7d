#include "db/backup/backup_files.hpp"
#include <fmt/core.h>
#include <QHash>
#include "db/backup/home_files.hpp"
#include "db/store/files/workbench.hpp"
#include "db/store/keys/key_ring.hpp"
#include "db/upgrade/watched_tables.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr int kMostUnreadableRows = 10'000;

/// The same for the same rows, in any order.
struct Digest {
  void add(const DbRow& row) {
    std::size_t hash = 1;
    for (const QVariant& cell : row) hash = qHash(cell.toByteArray(), hash);
    sum += hash;
  }
  std::size_t sum = 0;
};

void replace_row(Database& copy, const std::string& table, const DbRow& row) {
  // A row whose damage breaks a constraint is left out, and its study is then named.
  try {
    copy.query(insertion("INSERT OR REPLACE", table, row.size()), {row.begin(), row.end()});
  } catch (const QueryFailed& problem) {
    if (problem.cause != QueryFailed::Cause::constraint) throw;
  }
}

/// SQLite lets no one write while anyone reads, so each read is short. After a failure it goes row
/// by row.
void copy_in_batches(Database& store, const std::string& table, Database& copy,
                     const std::stop_token& stop) {
  const bool is_bulky =
      table == "trials" || table == "reports" || table == "results" || table == "checks";
  const qlonglong end = store.query("SELECT MAX(rowid) FROM " + table).at(0).at(0).toLongLong();
  const int usual = is_bulky ? 32 : 2000;
  int batch = usual;
  int failures = 0;
  for (qlonglong last = 0; last < end;) {
    if (stop.stop_requested()) throw Stopped();
    std::vector<DbRow> rows;
    try {
      rows =
          store.query("SELECT *, rowid FROM " + table + " WHERE rowid > ? ORDER BY rowid LIMIT ?",
                      {last, batch});
    } catch (const QueryFailed& problem) {
      if (problem.cause != QueryFailed::Cause::damaged_file || ++failures > kMostUnreadableRows)
        throw;
      if (std::exchange(batch, 1) == 1) ++last;
      continue;
    }
    if (rows.empty()) return;
    // A damaged row number must not make it skip the rows that follow.
    const qlonglong reached = rows.back().back().toLongLong();
    last = reached > last && reached <= end ? reached : last + 1;
    for (DbRow& row : rows) {
      row.removeLast();
      replace_row(copy, table, row);
    }
    batch = std::min(usual, 2 * batch);
  }
}

Digest copy_changes(Database& store, const StoreState& since, Database& copy) {
  Digest digest;
  const auto take = [&](const std::string& table, const std::string& condition,
                        const std::vector<Bound>& values) {
    store.each_row(fmt::format("SELECT * FROM {} WHERE {}", table, condition), values,
                   [&](DbRow& row) {
                     digest.add(row);
                     replace_row(copy, table, row);
                   });
  };
  store.snapshot([&] {
    copy.query("DELETE FROM about");
    take("about", "TRUE", {});
    take("audit", "serial > ?", {since.entries});
    for (const auto& [table, key, since_version] : kWatchedTables)
      take(table,
           fmt::format("{} IN (SELECT key FROM changed WHERE name = '{}' AND serial >= ?)",
                       std::string_view(key) == "number" ? "CAST(number AS TEXT)" : key, table),
           {since.entries});
  });
  return digest;
}

Digest digest_of(Database& file) {
  Digest digest;
  for (const std::string& table : file.tables()) {
    if (table != "changed")
      file.each_row("SELECT * FROM " + table, {}, [&](DbRow& row) { digest.add(row); });
  }
  return digest;
}

/// Has `fill` write a file, and `verify` read it through a fresh connection, before it gets its
/// name.
void write_verified(const fs::path& path, Database& store,
                    const std::function<void(Database&)>& fill,
                    const std::function<void(Database&)>& verify) {
  if (fs::exists(path))
    throw InputError(path, 0, "exists already, and a backup is never overwritten");
  const fs::path home = store.address().file.parent_path();
  const Workbench bench(home);
  const StoreAddress draft{bench / "copy.sqlite", store.address().simulated};
  KeyRing(draft).add(store.key());
  {
    Database copy(draft);
    copy.query("PRAGMA foreign_keys = OFF");
    copy.query("PRAGMA synchronous = OFF");
    copy.transaction([&] {
      fill(copy);
      // A store that is restored from it must know that its list of changes begins here.
      copy.query("DELETE FROM changed");
      copy.query("INSERT INTO changed SELECT 'start', '', audit_count FROM about");
    });
  }
  Database written(draft, Database::ReadOnly());
  verify(written);
  FileLabel label = FileLabel::of(store, store.key());
  const StoreState state = StoreState::of(written);
  label.audit_entries = state.entries;
  label.audit_head = state.head;
  encrypt_file(draft.file, path, store.key(), label, home_files(home));
}

}  // namespace

StoreState StoreState::of(Database& database) {
  const DbRow row = database.query("SELECT audit_count, audit_head FROM about").at(0);
  return {row.at(0).toLongLong(), row.text(1)};
}

StoreState StoreState::in_backup(const fs::path& backup, bool simulated) {
  if (is_encrypted(backup)) {
    const FileLabel label = read_label(backup);
    return {label.audit_entries, label.audit_head};
  }
  Database plain({backup, simulated}, Database::ReadOnly());
  return of(plain);
}

bool StoreState::leads_to(Database& store) const {
  return !store.query("SELECT 1 FROM audit WHERE serial = ? AND hash = ?", {entries, head}).empty();
}

bool StoreState::has_changes_listed_in(Database& store) const {
  return store.query("SELECT 1 FROM changed WHERE name = 'start' AND serial >= ?", {entries})
      .empty();
}

std::vector<Damage> back_up(Database& database, const fs::path& path, const std::stop_token& stop) {
  const auto fill = [&](Database& copy) {
    if (!database.is_sqlite()) return database.copy_into(copy);
    const StoreState start = StoreState::of(database);
    for (const std::string& table : copy.tables()) {
      if (table != "about" && table != "changed") copy_in_batches(database, table, copy, stop);
    }
    copy_changes(database, start, copy);
  };
  std::vector<Damage> damage;
  const auto verify = [&](Database& copy) {
    const std::vector<Damage> found = damage_in(copy, stop);
    if (found.empty()) return;
    damage = damage_in(database, stop);
    for (const Damage& one : found) {
      if (one.study == 0 ? damage.empty()
                         : std::ranges::count(damage, one.study, &Damage::study) == 0)
        throw Failure(phrase("the backup is not sound: {}", in_turn(words_of(found), "; ")));
    }
  };
  write_verified(path, database, fill, verify);
  return damage;
}

std::vector<int> back_up_changes(Database& database, const StoreState& since,
                                 const fs::path& path) {
  Digest read;
  std::vector<int> studies;
  write_verified(
      path, database, [&](Database& copy) { read = copy_changes(database, since, copy); },
      [&](Database& copy) {
        if (copy.query("PRAGMA integrity_check(1)").at(0).text(0) != "ok" ||
            digest_of(copy).sum != read.sum)
          throw Failure("the backup is not sound: it reads back differently");
        studies = study_numbers(copy);
      });
  return studies;
}

void apply_changes(const fs::path& changes, Database& copy) {
  Database later({changes, copy.address().simulated}, Database::ReadOnly());
  copy.query("PRAGMA foreign_keys = OFF");
  copy.transaction([&] {
    copy.query("DELETE FROM about");
    for (const std::string& table : later.tables())
      later.each_row("SELECT * FROM " + table, {},
                     [&](DbRow& row) { replace_row(copy, table, row); });
  });
  copy.query("PRAGMA foreign_keys = ON");
}

}  // namespace pftlab
