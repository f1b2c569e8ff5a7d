// Run twice: on SQLite, and under the label `postgres` on PostgreSQL.

#include "db/backup/restore.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using namespace std::chrono_literals;

TEST_CASE("A study goes from its order to an amended report, and what was signed never changes") {
  TestStore store;
  const int earlier = store.finished_study("2022-05-02", 4.3);
  store.sign(earlier);
  const int number =
      order_study(*store.technician, "V1", {},
                  {{"height_cm", "168"}, {"test_date", "2024-05-02"}, {"reference", "gli-2012"}});
  const auto state = [&] { return open_study(*store.physician, number).state; };
  CHECK(state() == StudyState::ordered);
  const std::vector blows{Blow{5.9}.as_flow(), Blow{4.1}.as_flow(), Blow{4.05}.as_flow(),
                          Blow{4}.as_flow()};
  CHECK(add_recordings(*store.technician, number, blows) == 4);
  CHECK(add_recordings(*store.technician, number, blows) == 0);
  overrule_stored(*store.technician, store.seen(number),
                  "1=rejected:wet sensor'); DROP TABLE trials; --");
  CHECK(state() == StudyState::in_progress);
  CHECK_THROWS_WITH(store.sign(number), Contains("must be finished"));
  finish_stored(*store.technician, number);
  CHECK(state() == StudyState::awaiting_reading);
  save_draft(*store.physician, store.seen(number), "The physician's own words.");
  store.sign(number);

  const StoredStudy before = open_study(*store.physician, number);
  CHECK(before.state == StudyState::signed_off);
  CHECK(before.trials.size() == 4);
  CHECK_THAT(pdf_text(before.reports.at(0).pdf),
             Contains("4.10") && Contains("GLI 2012") && Contains("own words") &&
                 Contains("DROP TABLE") && Contains("since 2022-05-02") &&
                 Contains("Signed by Test physician"));
  CHECK(analyse_stored(before, {{"reference", "nhanes3"}}).reading.references.id() == "nhanes3");

  set_facts(*store.technician, store.seen(number),
            {{"height_cm", "158"}, {"reference", "gli-global"}});
  edit_patient(*store.technician, "V1", {.name = "Virtual Renamed"});
  CHECK(state() == StudyState::awaiting_reading);
  CHECK_THROWS_WITH(store.sign(number), Contains("needs a reason"));
  store.sign(number, "Height corrected");
  const StoredStudy after = open_study(*store.physician, number);
  CHECK(after.state == StudyState::amended);
  CHECK(after.reports.at(0).seal() == before.reports.at(0).seal());
  CHECK_THAT(after.reports.at(0).inputs, Contains("168") && Contains("Müller"));
  CHECK_THAT(pdf_text(after.reports.at(1).pdf), Contains("Height corrected") && Contains("158 cm"));
  CHECK_THROWS_WITH(store.database->query("UPDATE reports SET physician = 'x'"),
                    Contains("never changed"));
  CHECK(check_store(store.address).empty());
}

TEST_CASE("Two people editing one study get a conflict") {
  TestStore store;
  const int number = store.finished_study();
  const Seen by_both = store.seen(number);
  set_facts(*store.technician, by_both, {{"height_cm", "170"}});
  CHECK_THROWS_AS(set_facts(*store.physician, by_both, {{"height_cm", "160"}}), Conflict);
  CHECK_THROWS_AS(sign_study(*store.physician, by_both, {.version = 1}), Conflict);
  CHECK(analyse_stored(open_study(*store.physician, number)).person.subject.height_cm == 170);
}

TEST_CASE("Patients are found, warned of and merged, and a study can be moved") {
  TestStore store;
  for (const char* words : {"muller", "OBERG virt", "ÜLLER", "V1"})
    CHECK(find_patients(*store.technician, words).size() == 1);
  CHECK(find_patients(*store.technician, "%").empty());
  CHECK_THROWS_WITH(add_patient(*store.technician, {"V1", "Virtual"}), Contains("already"));
  CHECK(add_patient(*store.technician, {"V2", "Mueller, Virtual", "25.03.1970", "F"}).size() == 1);
  CHECK(add_patient(*store.technician, {"V3", "Another", "1980-01-01", "male"}).empty());

  const int number = store.finished_study();
  CHECK_THROWS_WITH(merge_patients(*store.physician, "V1", "V3"), Contains("correct that first"));
  merge_patients(*store.physician, "V1", "V2");
  CHECK(open_study(*store.technician, number).patient.record_id == "V2");
  CHECK(find_patients(*store.technician, "V1").at(0).record_id == "V2");
  move_study(*store.administrator, number, "V3", "Wrong wristband");
  CHECK(list_studies(*store.technician, "awaiting reading", "V3").size() == 1);
  CHECK(analyse_stored(open_study(*store.technician, number), {{"reference", "gli-global"}})
            .person.name == "Another");
}

TEST_CASE("A recording that does not belong is refused, and nothing of its batch is kept") {
  TestStore store;
  const int number = order_study(*store.technician, "V1", {}, {});
  const auto add = [&](const Key& key) {
    return add_recordings(*store.technician, number,
                          {Blow{3}.as_flow(), with_keys(Blow().as_flow(), {key})});
  };
  CHECK_THROWS_WITH(add({"simulated", "yes"}), Contains("never share"));
  CHECK_THROWS_WITH(add({"patient_id", "V9"}), Contains("not that of this study's patient"));
  CHECK_THROWS_WITH(add({"test_date", "2001-01-01"}), Contains("is not this study's"));
  CHECK_THROWS_WITH(add({"conditions", "ATPS"}), Contains("pressure_kPa is missing"));
  CHECK(open_study(*store.technician, number).trials.empty());
}

TEST_CASE("A live trial that cannot be analysed is kept, named, and blocks nothing") {
  TestStore store;
  const int number = store.finished_study();
  add_trial(*store.technician, number, "reversed",
            Blow().edited([](double /*t*/, double flow) { return -flow; }));
  store.sign(number);
  const StoredStudy signed_study = open_study(*store.physician, number);
  CHECK(signed_study.trials.size() == 4);
  CHECK_THAT(signed_study.reports.at(0).interpretation,
             Contains("grade A") && Contains("Not analysed: recording 4"));
}

TEST_CASE("A study travels whole, or without its identity") {
  TestStore store;
  const int number = store.finished_study();
  overrule_stored(*store.technician, store.seen(number), "3=usable:Müller coughed");
  store.sign(number);
  const std::string whole = export_study(*store.physician, number, true);
  TestStore other(false);
  const std::string path = other.folder.write("study.json", whole);
  const int imported = import_study(*other.technician, path);
  CHECK(export_study(*other.physician, imported, true) == whole);
  CHECK_THROWS_WITH(import_study(*other.technician, path), Contains("here already"));
  CHECK_THROWS_WITH(import_study(*other.technician,
                                 other.folder.write("cut.json", whole.substr(0, whole.size() / 2))),
                    Contains("cut short"));

  const std::string bare = export_study(*store.physician, number, false);
  for (const char* identity :
       {"Müller", "\"V1\"", "1970-", "2024-", "the mill", "Virtual ward", "Test physician"})
    CHECK_THAT(bare, !Contains(identity));
  const Study anonymous = analyse_stored(open_study(
      *other.physician, import_study(*other.technician, other.folder.write("bare.json", bare))));
  CHECK(anonymous.before().values ==
        analyse_stored(open_study(*store.physician, number)).before().values);
  CHECK(*anonymous.person.subject.age_y == near(54.1, 1e-9));
}

TEST_CASE("Every action under every role") {
  TestStore store;
  int count = 0;
  const auto fresh = [&] {
    std::string id = "N" + std::to_string(++count);
    add_patient(*store.technician, {id, "Virtual " + id});
    return id;
  };
  const int number = store.finished_study();
  const auto seen = [&] { return store.seen(number); };
  const auto bare = [](Action action) {
    return [action](Session& session) { session.act(action, "", [](Database&, AuditEntry&) {}); };
  };
  const std::vector<std::tuple<std::string, std::string, std::function<void(Session&)>>> actions{
      {"find", "tpa", [&](Session& who) { find_patients(who, "virtual"); }},
      {"add patient", "tp",
       [&](Session& who) {
         add_patient(who, {"A" + std::to_string(++count), "Virtual"});
       }},
      {"edit patient", "tp", [&](Session& who) { edit_patient(who, fresh(), {.sex = "male"}); }},
      {"merge", "pa", [&](Session& who) { merge_patients(who, fresh(), "V1"); }},
      {"order", "tp", [&](Session& who) { order_study(who, "V1", {}, {}); }},
      {"list", "tpea", [&](Session& who) { list_studies(who, "", ""); }},
      {"list a patient's", "tpa", [&](Session& who) { list_studies(who, "", "V1"); }},
      {"view", "tp", [&](Session& who) { open_study(who, number); }},
      {"set", "tp",
       [&](Session& who) {
         set_facts(who, seen(), {{"posture", "sitting"}});
       }},
      {"add trial", "tp",
       [&](Session& who) { add_trial(who, number, new_uuid(), Blow().as_flow()); }},
      {"overrule", "tp",
       [&](Session& who) {
         add_overrule(who, seen(), open_study(*store.technician, number).trials[0].id,
                      "1=usable:x");
       }},
      {"draft", "p", [&](Session& who) { save_draft(who, seen(), "Text"); }},
      {"sign", "p", [&](Session& who) { sign_study(who, seen(), {.version = 1, .pdf = "PDF"}); }},
      {"move", "pa", [&](Session& who) { move_study(who, number, "V1", "Reason"); }},
      {"export", "tp", [&](Session& who) { export_study(who, number, true); }},
      {"import", "tp",
       [&](Session& who) {
         import_study(
             who, store.folder.write("in.json", export_study(*store.technician, number, false)));
       }},
      {"calibrate", "te", bare(Action::calibrate)},
      {"switch off a check", "e", bare(Action::waive)},
      {"assess a gain error", "pe", bare(Action::assess_error)},
      {"add account", "a",
       [&](Session& who) {
         add_account(who, {"new", "New", Role::technician}, kPassword);
       }},
      {"set another's password", "a",
       [&](Session& who) { set_password(who, *store.database, "new", kPassword); }},
      {"disable", "a", [&](Session& who) { set_active(who, "new", false); }},
      {"list accounts", "a", [&](Session& who) { list_accounts(who); }},
      {"audit", "a", bare(Action::read_audit)},
      {"maintain", "a", bare(Action::maintain)},
      {"take the hospital's messages", "tpa", bare(Action::take_messages)},
      {"survey the archive", "p", bare(Action::survey_archive)},
      {"report on quality", "pa", bare(Action::survey_quality)},
      {"move trials", "tp", bare(Action::refile_trials)},
      {"void", "tp", bare(Action::void_study)},
  };
  for (const auto& [name, roles, act] : actions) {
    for (Session* who :
         {&*store.technician, &*store.physician, &*store.engineer, &*store.administrator}) {
      INFO(name << " as " << who->account().login);
      const bool allowed = roles.find(who->account().login[0]) != std::string::npos;
      if (allowed)
        CHECK_NOTHROW(act(*who));
      else
        CHECK_THROWS_AS(act(*who), Refused);
      const AuditEntry last = read_audit(*store.database, "", 1).at(0);
      CHECK(last.login == who->account().login);
      CHECK((last.detail == "refused") != allowed);
    }
  }
  CHECK_FALSE(list_studies(*store.engineer, "", "").at(0).patient);
}

TEST_CASE("Passwords are hashed, wrong ones slow down, and a disabled account is shut out") {
  TestStore store;
  CHECK_THAT(store.database->query("SELECT password_hash FROM accounts").at(0).text(0),
             Catch::StartsWith("$argon2id$"));
  CHECK_THROWS_WITH(add_account(*store.administrator, {"x", "X"}, "short"),
                    Contains("10 characters"));
  CHECK_THROWS_AS(
      add_first_administrator(*store.database, {"x", "X", Role::administrator}, kPassword),
      Refused);
  Moment now = system_time();
  const auto sign_in = [&](const char* password) {
    return Session(*store.database, "Physician", password, [&] { return now; });
  };
  for (int k = 0; k < 3; ++k) CHECK_THROWS_WITH(sign_in("wrong"), Contains("is wrong"));
  CHECK_THROWS_WITH(sign_in(kPassword), Contains("try again in 1 s"));
  now += 1s;
  CHECK_THROWS_WITH(sign_in("wrong"), Contains("is wrong"));
  CHECK_THROWS_WITH(sign_in(kPassword), Contains("try again in 2 s"));
  now += 2s;
  CHECK_NOTHROW(sign_in(kPassword));
  set_active(*store.administrator, "physician", false);
  CHECK_THROWS_AS(sign_in(kPassword), Refused);
  CHECK_THROWS_AS(find_patients(*store.physician, "V1"), Refused);
}

TEST_CASE("An edited audit row, a removed one and damaged samples are each reported") {
  TestStore store;
  store.finished_study();
  const auto [sql, words] = GENERATE(table<std::string, std::string>(
      {{"UPDATE audit SET login = 'other' WHERE serial = 3", "audit entry 3 was edited"},
       {"DELETE FROM audit WHERE serial = (SELECT MAX(serial) FROM audit)", "last audit entries"},
       {"UPDATE trials SET recording = SUBSTR(recording, 1, 200) WHERE serial = 1",
        "recording 2 of study 1"}}));
  store.database->query(sql);
  CHECK_THAT(text_of(check_store(store.address).at(0)), Contains(words));
}

TEST_CASE("A backup that is dated next year stops no other") {
  TestStore store;
  const std::filesystem::path folder = store.folder / "backups";
  for (const auto age : {9000h, 0h, 1h, 25h})
    back_up_if_due(*store.database, {folder}, 24h, system_time() + age);
  CHECK(latest_backups_first(folder).size() == 3);
}

TEST_CASE("The oldest of 250 waiting studies is still listed") {
  TestStore store;
  for (int k = 0; k < 250; ++k)
    order_study(*store.technician, "V1", {{}, "Virtual ward", "Spirometry"}, {});
  CHECK(list_studies(*store.technician, "ordered", "").back().number == 1);
}

TEST_CASE("A backup is made daily, and restores the store") {
  TestStore store;
  store.sign(store.finished_study());
  const std::string whole = export_study(*store.physician, 1, true);
  const std::filesystem::path folder = store.folder / "backups";
  const Moment start = system_time();
  for (const auto age : {0h, 23h, 25h}) back_up_if_due(*store.database, {folder}, 24h, start + age);
  const std::vector<std::filesystem::path> backups = latest_backups_first(folder);
  REQUIRE(backups.size() == 2);

  const StoreAddress elsewhere{store.folder.write("other.sqlite", "a damaged file")};
  decrypt_file(restore(backups[0], elsewhere).replaced, store.database->key(),
               store.folder / "replaced");
  CHECK(read_file(store.folder / "replaced") == "a damaged file");
  Database restored(elsewhere);
  Session physician(restored, "physician", kPassword);
  CHECK(export_study(physician, 1, true) == whole);
  CHECK_THROWS_WITH(restored.copy_into(*store.database), Contains("already holds"));
}

TEST_CASE(
    "A migration runs in a transaction after a backup, and an older program leaves the result "
    "alone") {
  TestStore store;
  store.finished_study();
  std::vector<Migration> steps(migrations().begin(), migrations().end());
  steps.push_back({"CREATE TABLE later (x INTEGER)", "NOT SQL"});
  CHECK_THROWS(Database(store.address, steps));
  CHECK(check_store(store.address).empty());
  steps.back().pop_back();
  CHECK(Database(store.address, steps).query("SELECT * FROM later").empty());
  CHECK_THROWS_WITH(Database(store.address), Contains("newer pftlab"));
  int backups = 0;
  for (const auto& file : std::filesystem::directory_iterator(store.folder.path())) {
    if (file.path().string().find(".version-") != std::string::npos && is_encrypted(file) &&
        check_store(WorkingCopy(file, false, store.folder.path()).address()).empty())
      ++backups;
  }
  CHECK(backups == 2);
}

TEST_CASE("The frozen database of each version opens whole") {
  TestStore store;
  for (std::size_t version = 1; version <= migrations().size(); ++version) {
    const StoreAddress copy{
        store.folder.write(std::to_string(version) + ".sqlite",
                           read_file(source_folder() / ("tests/db/frozen/version-" +
                                                        std::to_string(version) + ".sqlite"))),
        true};
    Database database(copy);
    // Where there is a key, the password fetches it.
    Session physician(database, "physician", kPassword);
    CHECK(check_store(copy).empty());
    const StoredStudy study = open_study(physician, 1);
    CHECK(study.trials.at(0).overrules.size() == 1);
    CHECK_THAT(pdf_text(study.reports.at(0).pdf), Contains("Signed by Virtual physician"));
    CHECK(analyse_stored(study).interpretation.pattern == Pattern::normal);
  }
}

TEST_CASE("A stored study keeps its stages, even through an anonymous export") {
  TestStore store;
  const int number = order_study(*store.technician, "V1", {}, {{"height_cm", "168"}});
  add_recordings(*store.technician, number,
                 {with_keys(Blow{2.3}.as_flow(), {{"posture", "supine"}}), Blow{3.8}.as_flow(),
                  with_keys(Blow{3.1}.as_flow(), {{"stage", "with Müller's belt"}})});
  set_facts(*store.technician, store.seen(number), {{"posture", "sitting"}});
  const std::string file =
      store.folder.write("study.json", export_study(*store.physician, number, false));
  for (const int each : {number, import_study(*store.physician, file)}) {
    const Study study = analyse_stored(open_study(*store.physician, each));
    REQUIRE(study.stages.size() == 3);
    CHECK(study.before().values.at("FVC") == near(3.8, 0.01));
    CHECK(study.measured(Stage{.posture = "supine"}).values.at("FVC") == near(2.3, 0.01));
    CHECK((study.stages[1].stage.name.find("belt") != std::string::npos) == (each == number));
  }
}

}  // namespace pftlab::testing
