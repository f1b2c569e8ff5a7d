#include "db/upgrade/keying.hpp"

#include "db/store/access/accounts.hpp"
#include "db/store/keys/store_key.hpp"
#include "db/store/patients.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/stored_study.hpp"

namespace pftlab {
namespace {

void seal_what_had_none(Database& database) {
  const auto unsealed = [&](const char* table, const char* kind, const char* key) {
    return database.query(fmt::format(
        "SELECT {0} FROM {1} WHERE NOT EXISTS (SELECT 1 FROM seals WHERE subject = '{2} ' || {0})",
        key, table, kind));
  };
  for (const DbRow& row : unsealed("patients", "patient", "id"))
    seal_patient(database, row.text(0));
  for (const DbRow& row : unsealed("studies JOIN orders ON study = id", "study", "number"))
    seal_study(database, row.whole(0));
  for (const DbRow& row : unsealed("checks", "check", "id"))
    QualityStore(database).seal(row.text(0));
  for (const DbRow& row : database.query("SELECT login FROM accounts"))
    seal_account(database, row.text(0));
  for (const DbRow& row : database.query("SELECT study, version, seal FROM reports"))
    write_seal(database, report_subject(row.text(0), row.whole(1)), row.text(2));
}

/// One at a time, since they are large.
void seal_trials_and_results(Database& database) {
  for (const DbRow& key : database.query("SELECT id FROM trials")) {
    for (const DbRow& row :
         database.query("SELECT recording FROM trials WHERE id = ?", {key.at(0)}))
      seal_trial(database, key.text(0), row.at(0).toByteArray());
  }
  for (const DbRow& key : database.query("SELECT study, revision FROM results")) {
    for (const DbRow& row : database.query(
             "SELECT result FROM results WHERE study = ? AND revision = ?", {key.at(0), key.at(1)}))
      write_seal(database, result_subject(key.text(0), key.whole(1)), row.text(0));
  }
}

}  // namespace

void key_old_store(Database& database) {
  if (database.query("SELECT version FROM about").at(0).whole(0) == 0) return;  // It is new.
  const LabKey key = KeyRing(database.address()).offer();
  install_key(database, key);
  database.use_key(key);
  // An old seal is the digest of a new one, so a record that is damaged stays so, and can be
  // mended.
  for (const DbRow& row : database.query("SELECT subject, seal FROM seals"))
    write_seal(database, row.text(0), row.text(1));
  seal_what_had_none(database);
  seal_trials_and_results(database);
}

}  // namespace pftlab
