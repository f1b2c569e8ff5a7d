#include "apps/services/study/workflow/workflow.hpp"
#include "db/backup/mending.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/keys/encrypted_file.hpp"
#include "db/store/keys/key_ring.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

/// As someone who owns the database can.
void overwrite(Database& database, const std::string& sql, const std::vector<Bound>& values = {}) {
  for (const char* table : {"reports", "checks"})
    database.query(
        fmt::format(fmt::runtime(database.is_sqlite() ? "DROP TRIGGER IF EXISTS {}_are_fixed"
                                                      : "ALTER TABLE {} DISABLE TRIGGER fixed"),
                    table));
  database.query(sql, values);
  for (const char* table : {"reports", "checks"}) {
    if (!database.is_sqlite())
      database.query(fmt::format("ALTER TABLE {} ENABLE TRIGGER fixed", table));
  }
}

}  // namespace

TEST_CASE_METHOD(TestStore, "A change to any kind of record is named, and is mended") {
  sign(finished_study());
  overrule_stored(*technician, seen(finished_study()), "1=rejected:a cough", 1);
  add_patient(*technician, {"V2", "Virtual without a study"});
  QualityStore(*database).add({.id = "one", .check = "ambient"}, nullptr);
  const BackupPlaces places{folder / "backups"};
  back_up_if_due(*database, places, std::chrono::hours(24), system_time());
  const std::string whole = export_study(*physician, 1, true);
  for (const char* change :
       {"UPDATE patients SET sex = 'male' WHERE record_id = 'V1'",
        "UPDATE patients SET name = 'Other' WHERE record_id = 'V2'",
        "UPDATE studies SET draft = 'Normal.' WHERE number = 2",
        "UPDATE orders SET request = 'X' WHERE study IN (SELECT id FROM studies WHERE number = 1)",
        "UPDATE overrules SET text = '1=acceptable:fine'",
        "UPDATE results SET result = '{}' WHERE study IN (SELECT study FROM reports)",
        "UPDATE reports SET interpretation = 'Normal.'", "UPDATE checks SET operator = 'Other'",
        "UPDATE accounts SET role = 'physician' WHERE login = 'engineer'",
        "DELETE FROM seals WHERE subject = 'study 1'",
        ("UPDATE seals SET seal = '' WHERE subject = (SELECT MIN(subject) FROM seals WHERE subject "
         "LIKE 'trial %')")}) {
    INFO(change);
    overwrite(*database, change);
    CHECK_FALSE(check_store(address).empty());
    CHECK(mend_store(*administrator, *database, places.files()).left.empty());
  }
  CHECK((export_study(*physician, 1, true) == whole));
}

TEST_CASE_METHOD(TestStore, "Whoever can write to the database cannot make its checksums anew") {
  sign(finished_study());
  const StoredStudy study = open_study(*physician, 1);
  SECTION("a recording") {
    overwrite(*database, "UPDATE trials SET recording = ? WHERE id = ?",
              {QVariant(pack(Blow{5}.as_flow())), study.trials[0].id});
    CHECK_FALSE(open_study(*physician, 1).trials[0].damage.empty());
  }
  SECTION("a signed report") {
    SignedReport forged = study.reports[0];
    forged.interpretation = "Normal.";
    overwrite(*database, "UPDATE reports SET interpretation = 'Normal.', seal = ?",
              {forged.seal()});
    CHECK_THROWS_AS(open_study(*physician, 1), Damaged);
  }
  SECTION("an account") {
    overwrite(*database,
              "INSERT INTO accounts SELECT 'x', 'intruder', name, role, password_hash, 1, 0, 0 "
              "FROM accounts WHERE login = 'administrator'");
    CHECK_THROWS_WITH(Session(*database, "intruder", kPassword),
                      Contains("changed outside pftlab"));
    back_up(*database, folder / "backup");
    CHECK(std::ranges::count(read_label(folder / "backup").key_slots, "intruder",
                             &KeySlot::holder) == 0);
  }
  SECTION("the audit trail, whose next entry does not vouch for it") {
    overwrite(*database, "DELETE FROM audit WHERE serial > 3");
    overwrite(
        *database,
        "UPDATE about SET audit_count = 3, audit_head = (SELECT hash FROM audit WHERE serial = 3)");
    open_study(*physician, 1);
    CHECK_THAT(text_of(check_store(address).at(0)), Contains("does not have the lab's key"));
  }
  SECTION("by setting the version back") {
    overwrite(*database, "UPDATE about SET version = 3");
    CHECK_THROWS_WITH(Database(address), Contains("had one"));
  }
}

TEST_CASE_METHOD(TestStore,
                 "A password brings the key to a computer that has none, and never a second key") {
  finished_study();
  const std::filesystem::path ring = KeyRing(address).file();
  CHECK((std::filesystem::status(ring).permissions() & std::filesystem::perms::group_all) ==
        std::filesystem::perms::none);
  std::filesystem::remove(ring);
  Database station(address);
  CHECK_THROWS_AS(Session::of_the_service(station), KeyIsMissing);
  CHECK_THROWS_AS(Session(station, "technician", "a wrong password"), Refused);
  Session there(station, "technician", kPassword);
  CHECK(open_study(there, 1).trials.size() == 3);
  folder.write(ring.filename(), LabKey::generate().text());
  Database swapped(address);
  CHECK_THROWS_AS(Session(swapped, "technician", kPassword), KeyIsMissing);
}

TEST_CASE_METHOD(TestStore, "A clock that was ahead leaves no long wait for a password") {
  for (int k = 0; k < 3; ++k)
    CHECK_THROWS(Session(*database, "engineer", "wrong",
                         [] { return system_time() + std::chrono::days(365); }));
  Session engineer_again(*database, "engineer", kPassword);
  CHECK_NOTHROW(list_studies(engineer_again, "", ""));
}

}  // namespace pftlab::testing
