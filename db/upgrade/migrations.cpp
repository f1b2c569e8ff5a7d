#include <fmt/core.h>
#include <deque>
#include <map>
#include "db/store/database.hpp"
#include "db/upgrade/keying.hpp"
#include "db/upgrade/watched_tables.hpp"

namespace pftlab {

namespace {

Migration with_change_triggers(std::size_t version, Migration step) {
  static std::map<std::size_t, std::deque<std::string>> kept;
  std::deque<std::string>& texts = kept[version];
  for (const auto& [table, key, since_version] : kWatchedTables) {
    if (since_version != version) continue;
    // OR REPLACE would give way to whatever the outer statement says of conflicts.
    for (const char* event : {"INSERT", "UPDATE"})
      texts.push_back(fmt::format(
          "sqlite:CREATE TRIGGER {0}_{2} AFTER {2} ON {0} BEGIN "
          "DELETE FROM changed WHERE name = '{0}' AND key = NEW.{1}; INSERT INTO changed "
          "SELECT '{0}', NEW.{1}, audit_count FROM about; END",
          table, key, event));
    // The lock keeps the trail from growing before the row can be seen.
    texts.push_back(fmt::format(
        "postgres:CREATE FUNCTION note_{0}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM "
        "pg_advisory_xact_lock(1); INSERT INTO changed SELECT '{0}', NEW.{1}, audit_count FROM "
        "about "
        "ON CONFLICT (name, key) DO UPDATE SET serial = EXCLUDED.serial; RETURN NULL; END $$",
        table, key));
    texts.push_back(fmt::format(
        "postgres:CREATE TRIGGER noted AFTER INSERT OR UPDATE ON {0} FOR EACH ROW EXECUTE FUNCTION "
        "note_{0}()",
        table));
  }
  for (const std::string& text : texts) step.push_back(text.c_str());
  return step;
}

}  // namespace

void complete_migration(Database& database, std::size_t version) {
  if (version == kVersionWithKey) key_old_store(database);
}

// A released migration is never edited; a change is a new one. Times are milliseconds of UTC, and
// utc_offset is the local clock's lead in seconds.
std::span<const Migration> migrations() {
  static const std::vector<Migration> all{
      {
          R"(CREATE TABLE about (version INTEGER NOT NULL, simulated INTEGER NOT NULL,
           audit_count BIGINT NOT NULL, audit_head TEXT NOT NULL))",
          "INSERT INTO about VALUES (0, 0, 0, 'none')",
          R"(CREATE TABLE checks (
           id TEXT PRIMARY KEY, station TEXT NOT NULL, serial INTEGER NOT NULL, name TEXT NOT NULL,
           time BIGINT NOT NULL, utc_offset INTEGER NOT NULL, operator TEXT NOT NULL,
           equipment TEXT NOT NULL,
           software TEXT NOT NULL, calibrates INTEGER NOT NULL, result TEXT NOT NULL, recording BLOB))",
          R"(sqlite:CREATE TRIGGER checks_are_kept BEFORE DELETE ON checks
           BEGIN SELECT RAISE(ABORT, 'a check is never removed'); END)",
          R"(sqlite:CREATE TRIGGER checks_are_fixed BEFORE UPDATE ON checks
           BEGIN SELECT RAISE(ABORT, 'a check is never changed'); END)",
          R"(CREATE TABLE logbook (
           id TEXT PRIMARY KEY, station TEXT NOT NULL, serial INTEGER NOT NULL, time BIGINT NOT NULL,
           utc_offset INTEGER NOT NULL, kind TEXT NOT NULL, operator TEXT NOT NULL, text TEXT NOT NULL,
           absorbed_litres DOUBLE PRECISION NOT NULL))",
          R"(CREATE TABLE accounts (
           id TEXT PRIMARY KEY, login TEXT NOT NULL UNIQUE, name TEXT NOT NULL, role TEXT NOT NULL,
           password_hash TEXT NOT NULL, active INTEGER NOT NULL, failures INTEGER NOT NULL,
           wait_until BIGINT NOT NULL))",
          R"(CREATE TABLE audit (
           serial BIGINT PRIMARY KEY, time BIGINT NOT NULL, utc_offset INTEGER NOT NULL,
           login TEXT NOT NULL, action TEXT NOT NULL, subject TEXT NOT NULL, detail TEXT NOT NULL,
           hash TEXT NOT NULL))",
          R"(CREATE TABLE patients (
           id TEXT PRIMARY KEY, record_id TEXT NOT NULL, name TEXT NOT NULL, birth_date TEXT NOT NULL,
           sex TEXT NOT NULL, ancestry TEXT NOT NULL, search TEXT NOT NULL, merged_into TEXT NOT NULL))",
          "CREATE UNIQUE INDEX patients_by_record ON patients (record_id)",
          "CREATE INDEX patients_by_search ON patients (search, merged_into)",
          "CREATE INDEX patients_by_birth ON patients (birth_date)",
          R"(CREATE TABLE studies (
           id TEXT PRIMARY KEY, number INTEGER NOT NULL UNIQUE, patient TEXT NOT NULL REFERENCES patients,
           state TEXT NOT NULL, revision INTEGER NOT NULL, facts TEXT NOT NULL, draft TEXT NOT NULL))",
          "CREATE INDEX studies_by_patient ON studies (patient)",
          "CREATE INDEX studies_by_state ON studies (state, number)",
          R"(CREATE TABLE orders (
           study TEXT PRIMARY KEY REFERENCES studies, time BIGINT NOT NULL, utc_offset INTEGER NOT NULL,
           requester TEXT NOT NULL, request TEXT NOT NULL))",
          R"(CREATE TABLE trials (
           id TEXT PRIMARY KEY, study TEXT NOT NULL REFERENCES studies, serial INTEGER NOT NULL,
           time BIGINT NOT NULL, utc_offset INTEGER NOT NULL, recording BLOB NOT NULL))",
          "CREATE UNIQUE INDEX trials_by_study ON trials (study, serial)",
          R"(CREATE TABLE overrules (
           trial TEXT NOT NULL REFERENCES trials, serial INTEGER NOT NULL, text TEXT NOT NULL,
           PRIMARY KEY (trial, serial)))",
          R"(CREATE TABLE results (
           study TEXT NOT NULL REFERENCES studies, revision INTEGER NOT NULL, result TEXT NOT NULL,
           PRIMARY KEY (study, revision)))",
          R"(CREATE TABLE reports (
           study TEXT NOT NULL REFERENCES studies, version INTEGER NOT NULL, time BIGINT NOT NULL,
           utc_offset INTEGER NOT NULL, physician TEXT NOT NULL, amendment TEXT NOT NULL,
           interpretation TEXT NOT NULL, inputs TEXT NOT NULL, result TEXT NOT NULL, pdf BLOB NOT NULL,
           seal TEXT NOT NULL, PRIMARY KEY (study, version)))",
          R"(sqlite:CREATE TRIGGER reports_are_fixed BEFORE UPDATE ON reports
           BEGIN SELECT RAISE(ABORT, 'a signed report is never changed'); END)",
          R"(postgres:CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN RAISE EXCEPTION 'this record is never changed'; END $$)",
          R"(postgres:CREATE TRIGGER fixed BEFORE UPDATE OR DELETE ON reports
           EXECUTE FUNCTION refuse())",
          R"(postgres:CREATE TRIGGER fixed BEFORE UPDATE OR DELETE ON checks
           EXECUTE FUNCTION refuse())",
      },
      {
          R"(CREATE TABLE outbox (
           serial INTEGER NOT NULL UNIQUE, id TEXT PRIMARY KEY, study INTEGER NOT NULL REFERENCES studies (number),
           version INTEGER NOT NULL, destination TEXT NOT NULL, state TEXT NOT NULL,
           tries INTEGER NOT NULL, time BIGINT NOT NULL, utc_offset INTEGER NOT NULL,
           next_try BIGINT NOT NULL, problem TEXT NOT NULL))",
          "CREATE INDEX outbox_by_state ON outbox (state, next_try)",
          "CREATE INDEX outbox_by_study ON outbox (study, destination)",
      },
      with_change_triggers(3,
                           {
                               "CREATE TABLE seals (subject TEXT PRIMARY KEY, seal TEXT NOT NULL)",
                               R"(CREATE TABLE inbox (
         id TEXT PRIMARY KEY, time BIGINT NOT NULL, utc_offset INTEGER NOT NULL, sender TEXT NOT NULL,
         kind TEXT NOT NULL, control_id TEXT NOT NULL, taken INTEGER NOT NULL, outcome TEXT NOT NULL))",
                               "CREATE INDEX audit_by_subject ON audit (subject)",
                               "CREATE INDEX inbox_by_time ON inbox (taken, time)",
                               "CREATE INDEX patients_by_any_case ON patients (LOWER(record_id))",
                               R"(CREATE TABLE changed (
         name TEXT NOT NULL, key TEXT NOT NULL, serial BIGINT NOT NULL, PRIMARY KEY (name, key)))",
                               "CREATE INDEX changed_by_serial ON changed (name, serial)",
                           }),
      with_change_triggers(
          4, {
                 "ALTER TABLE about ADD COLUMN key_id TEXT NOT NULL DEFAULT ''",
                 "ALTER TABLE about ADD COLUMN audit_seal TEXT NOT NULL DEFAULT ''",
                 "ALTER TABLE outbox ADD COLUMN withdraws INTEGER NOT NULL DEFAULT 0",
                 "CREATE TABLE key_slots (holder TEXT PRIMARY KEY, slot TEXT NOT NULL)",
                 R"(CREATE TABLE imports (
           number INTEGER PRIMARY KEY, time BIGINT NOT NULL, utc_offset INTEGER NOT NULL, login TEXT NOT NULL,
           source TEXT NOT NULL, state TEXT NOT NULL))",
                 R"(CREATE TABLE visits (
           id TEXT PRIMARY KEY, patient TEXT NOT NULL, state TEXT NOT NULL, day TEXT NOT NULL, origin TEXT NOT NULL,
           issued TEXT NOT NULL, facts TEXT NOT NULL, readings TEXT NOT NULL, pdf BLOB, import INTEGER NOT NULL,
           brought_patient INTEGER NOT NULL, seal TEXT NOT NULL))",
                 "CREATE INDEX visits_by_patient ON visits (patient)",
                 "CREATE INDEX visits_by_import ON visits (import)",
                 "CREATE INDEX patients_by_merge ON patients (merged_into) WHERE merged_into <> ''",
                 "CREATE TABLE latest_messages (subject TEXT PRIMARY KEY, time BIGINT NOT NULL)",
                 ("CREATE INDEX audit_by_people ON audit (serial, time) WHERE login <> 'pftlab "
                  "serve' AND action NOT IN ('failed to sign in', 'send results', 'take hospital "
                  "messages') AND action NOT LIKE '% for the hospital'"),
             })};
  return all;
}

}  // namespace pftlab
