#include "apps/services/archive/archive_table.hpp"
#include "apps/services/archive/cohort.hpp"
#include "apps/services/exchange/imports/doubtful_visits.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/backup/mending.hpp"
#include "db/backup/restore.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/studies/study_file.hpp"
#include "moving_lab.hpp"
#include "tests/store/running.hpp"

namespace pftlab::testing {
TEST_CASE_METHOD(MovingLab,
                 "An import first shows what it would do, adds nothing twice, and is undone whole",
                 "[store]") {
  const std::string file = folder.write(
      "old.csv", std::string(kArchiveHead) +
                     "V1,Virtual Müller-Øberg,1970-03-25,F,2019-05-02,168,3.9,4.9\n"
                     "V2,\"Virtual, Two\",1950-01-01,M,2018-01-01,175,2.0,3.0\nV2,\"Virtual, "
                     "Two\",1950-01-01,M,2019-01-01,175,1.9,2.9\n"
                     "V2,\"Virtual, Two\",1951-01-01,M,2020-01-01,175,1.8,2.8\n"
                     "V3,Virtual Three,1950-01-01,M,2018-01-01,175,3120,4010\n"
                     "V4,Virtual Four,1950-01-01,M,2018-01-01,175,4.0,3.0\n"
                     "V5,Virtual Five,1950-01-01,M,1949-01-01,175,2.0,3.0\n"
                     "V6,Virtual Six,1950-01-01,M,2999-01-01,175,2.0,3.0\n");
  const ImportOutcome tried = take(file, {}, true);
  CHECK(count("visits") + count("imports") + count("patients") == 1);
  CHECK_THAT(tried.notes.at(0).text(),
             Contains("'patient_id' as patient_id") && Contains("'FEV1' as FEV1"));
  CHECK_THAT(refusals_of(tried), Contains("line 5: the number 'V2' is that of") &&
                                     Contains("line 6: FEV1 3120") && Contains("millilitres") &&
                                     Contains("line 7: FEV1 exceeds FVC") && Contains("line 8") &&
                                     Contains("line 9"));
  const ImportOutcome done = take(file);
  CHECK(done.summary(true).text() ==
        "Visits taken: 3. Patients: 1 new, 1 matched, 0 in doubt. Refused: 5.");
  CHECK(tried.summary(true).text() == done.summary(true).text());
  CHECK(take(file).known == 3);
  CHECK(count("visits") == 3);
  CHECK_THROWS_AS(ArchiveImport(*technician, {.source = file}), Refused);

  const int number = finished_study();
  const Study study = read_stored(*physician, open_study(*physician, number));
  CHECK(study.earlier.at(0).values.at("FVC") == 4.9);
  CHECK_THAT(study.interpretation.draft(), Contains("2019-05-02"));
  CHECK_THAT(tabulate_archive(*physician, true, {}).csv,
             Contains(",V2,\"Virtual, Two\",1950-01-01,2019-01-01,imported,no,male,69.0,175.0,") &&
                 Contains("old.csv"));
  CHECK(count("outbox") == 0);

  const BackupPlaces places{folder / "backups"};
  back_up_if_due(*database, places, {}, system_time() - std::chrono::hours(1));
  database->query("UPDATE visits SET readings = REPLACE(readings, '4.9', '4.1')");
  CHECK(earlier_visits(*physician, open_study(*physician, number)).empty());
  CHECK(mend_store(*administrator, *database, places.files()).mended.size() == 1);
  CHECK(undo_import(*physician, done.number) == std::pair(3, 1));
  CHECK(count("patients") == 1);
  CHECK(check_store(address).empty());
  const WorkingCopy later(back_up_if_due(*database, places, {}, system_time()).made, false,
                          folder.path());
  CHECK(Database(later.address()).query("SELECT 1 FROM visits").empty());
  CHECK(take(file).visits == 3);
}

TEST_CASE_METHOD(MovingLab, "A doubtful match waits for a person", "[store]") {
  const std::string rows =
      "V1,Virtual Married,1970-03-25,F,2018-05-02,168,3.0,4.0\nV1,Virtual "
      "Married,1970-03-25,F,2019-05-02,168,2.9,3.9\n"
      "OLD7,Virtual Müller-Øberg,1970-03-25,F,2010-05-02,168,3.3,4.3\n,Virtual "
      "Müller-Øberg,1970-03-25,F,2011-05-02,168,3.2,4.2\n";
  CHECK(take_rows(rows).waiting == 4);
  CHECK(course("V1").empty());
  std::map<std::string, std::string> doubts;
  for (const DoubtfulPerson& one : list_doubts(*physician)) doubts[one.claimed.id] = one.id;
  REQUIRE(doubts.size() == 3);
  decide_doubt(*physician, doubts.at("V1"), Whose::same_person);
  decide_doubt(*physician, doubts.at("OLD7"), Whose::new_patient);
  decide_doubt(*physician, doubts.at(""), Whose::drop);
  CHECK(take_rows(rows).known == 4);
  CHECK(list_doubts(*physician).empty());
  CHECK(course_of(*physician, "V1").size() == 2);
  merge_patients(*physician, "OLD7", "V1");
  CHECK_THAT(course("V1"), Catch::StartsWith("2010-05-02") && !Contains("2011"));
  CHECK(pick_cohort(*physician, {.index = "FVC", .fell_by = 9}).size() == 1);
}

TEST_CASE_METHOD(MovingLab, "A table keeps its stages and methods, and its mapping can be saved") {
  const std::string file =
      folder.write("old.csv",
                   "Nr;Nachname;Vorname;Geburtsdatum;Geschlecht;Datum;Größe;best1;FEV1 post;TLC "
                   "helium;DLCO;phase\n"
                   "7;Virtuell;Sieben;03.04.1961;2;05/06/2020;165;1710;2,10;5,1;18,0;\n");
  const std::vector<std::string> options{
      "--column", "patient_id=Nr", "--column",  "FEV1_mL=best1",  "--sex-code",
      "2=female", "--date-order",  "day-first", "--save-profile", "old"};
  CHECK(run(command({"archive", "import", file}), kPassword).status == 2);
  std::vector<std::string> words{"archive", "import", file, "--dry-run"};
  words.insert(words.end(), options.begin(), options.end());
  CHECK_THAT(run(command(words), kPassword).out,
             Contains("'best1' as FEV1 times 0.001") && Contains("would be taken: 1"));
  CHECK(run(command({"archive", "import", file, "--profile", "old"}), kPassword).status == 0);
  CHECK(find_patients(*physician, "7").at(0).name == "Virtuell, Sieben");
  const PastVisit visit = course_of(*physician, "7").at(0);
  CHECK(to_string(visit.day) == "2020-06-05");
  CHECK(visit.values_in("pre").at("FEV1") == near(1.71, 1e-9));
  CHECK(visit.values_in("pre").at("TLCO") == near(6.03, 0.01));
  CHECK(visit.values_in("post").at("FEV1") == 2.1);
  CHECK(visit.method_in("pre") == "helium");
  CHECK_THAT(run(command({"archive", "visits", "7"}), kPassword).out,
             Contains("TLC 5.10 L (helium)") && Contains("post: FEV1 2.10 L"));
}

TEST_CASE_METHOD(MovingLab,
                 "An import that is killed leaves whole visits, and goes on as the same import") {
  std::string rows = kArchiveHead;
  for (int k = 0; k < 12'000; ++k)
    rows +=
        fmt::format("P{0},Virtual n{0}x,1950-01-01,M,{1}-01-01,175,2.0,3.0\n", k / 3, 2000 + k % 3);
  std::vector<std::string> words = command({"archive", "import", folder.write("large.csv", rows)});
  words.insert(words.begin(),
               {"sh", "-c", R"(exec "$@" <"$0")", folder.write("password", kPassword)});
  {
    const Running running(words, folder / "log");
    REQUIRE(soon([&] { return count("visits") > 0; }));
  }
  CHECK(check_store(address).empty());
  CHECK(count("patients WHERE id NOT IN (SELECT patient FROM visits)") == 1);
  CHECK(run(words).status == 0);
  CHECK(count("visits") == 12'000);
  CHECK(undo_import(*physician, 1) == std::pair(12'000, 4000));
}

TEST_CASE_METHOD(MovingLab, "A cohort is picked by condition, test, result and change", "[store]") {
  take(folder.write("old.csv",
                    "patient_id,name,birth_date,sex,date,height_cm,FVC,TLC,method,condition\n"
                    "A,Virtual A,1950-01-01,M,2015-06-01,175,5.0,,,\nA,Virtual "
                    "A,1950-01-01,M,2023-06-01,175,4.0,6,box,fibrosis\nA,Virtual "
                    "A,1950-01-01,M,2024-06-01,175,3.6,5,helium,\n"
                    "B,Virtual B,1950-01-01,M,2015-06-01,175,5.0,,,\nB,Virtual "
                    "B,1950-01-01,M,2023-06-01,175,4.0,,,cystic-fibrosis\nB,Virtual "
                    "B,1950-01-01,M,2024-06-01,175,3.7,,,\n"
                    "V1,Virtual Müller-Øberg,1970-03-25,F,2023-01-01,168,4.6,,,\n"));
  sign(finished_study());
  const auto found = [&](const std::map<std::string, std::string>& words) {
    std::string ids;
    for (const CohortMember& one : pick_cohort(*physician, CohortQuestion::from_words(words)))
      ids += one.patient.record_id;
    return ids;
  };
  CHECK(found({{"from", "2024-01-01"}, {"index", "FVC"}, {"fell", "10"}}) == "AV1");
  CHECK(found({{"index", "FVC"}, {"fell", "20"}}) == "AB");
  CHECK(found({{"index", "FVC"}, {"rose", "1"}}).empty());
  CHECK(found({{"index", "TLC"}, {"fell", "5"}}).empty());  // The method changed.
  CHECK(found({{"index", "FVC"}, {"under", "3.65"}}) == "A");
  CHECK(found({{"condition", "fibrosis"}}) == "A");
  CHECK(found({{"test", "helium"}}) == "A");
  CHECK(found({{"to", "2016-01-01"}}) == "AB");
  CHECK_THROWS_AS(pick_cohort(*administrator, {}), Refused);
}

TEST_CASE_METHOD(MovingLab, "A pseudonym keeps one person's visits together, with true intervals") {
  for (const char* day : {"2023-05-02", "2024-05-02"}) finished_study(day);
  MovingLab other;
  for (const int number : {1, 2}) {
    const std::string text = export_study(*physician, number, false);
    import_study(*other.physician, other.folder.write("study.json", text));
    CHECK_THAT(text, !Contains("2023-05") && !Contains("2024-05") && !Contains("Virtual"));
  }
  const StoredStudy first = open_study(*other.physician, 1);
  const StoredStudy second = open_study(*other.physician, 2);
  CHECK(first.patient.record_id == second.patient.record_id);
  const auto day = [](const StoredStudy& study) {
    return std::chrono::sys_days(*Facts{study.facts}.date(fact::kTestDate));
  };
  CHECK((day(second) - day(first)).count() == 366);
  const std::string code = first.patient.record_id.substr(std::string("anonymous-").size());
  CHECK_THAT(tabulate_archive(*physician, false, {}).csv, Contains(code + ",366,"));
  other.finished_study();
  CHECK_THAT(tabulate_archive(*other.physician, false, {}).csv, !Contains(code));
}

TEST_CASE_METHOD(MovingLab, "Units may stand in a row of their own, or in the cells", "[store]") {
  const std::string person = "V2,\"Virtual, Two\",1950-01-01,M,";
  const ImportOutcome outcome = take(folder.write(
      "units.csv", "```\npatient_id,name,birth_date,sex,date,height,FEV1,FVC\n,,,,,m,mL,\n" +
                       person + "2018-01-01,1.75,2000,3.0 L\n" + person +
                       "2019-01-01,1.75,2000,3000 mL\n" + person +
                       "2020-01-01,1.75,2000,3.0 pred\n" + person + "43831,1.75,2000,3.0\n```\n"));
  CHECK_THAT(refusals_of(outcome),
             Contains("'3.0 pred' is not a number") && Contains("count of days"));
  CHECK(outcome.refusals.size() == 2);
  const std::vector<PastVisit> visits = course_of(*physician, "V2");
  REQUIRE(visits.size() == 2);
  for (const PastVisit& visit : visits) {
    CHECK(visit.values_in("pre").at("FEV1") == near(2, 1e-9));
    CHECK(visit.values_in("pre").at("FVC") == near(3, 1e-9));
    CHECK(visit.facts.number(fact::kHeight) == 175);
  }
}

}  // namespace pftlab::testing
