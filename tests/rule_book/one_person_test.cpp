#include "apps/services/exchange/orders/intake.hpp"
#include "db/store/studies/study_file.hpp"
#include "terminal.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {

TEST_CASE("A study is not filed under a stranger who has its patient's number") {
  Terminal there;
  there.admit("77", "Able, A");
  there.done({"study", "add", "1", there.blow({})});
  there.done({"study", "export", "1", "--out", there.home / "study.json"});
  Terminal here;
  here.admit("77", "Baker, B");
  CHECK_THAT(here.refused({"study", "import", there.home / "study.json"}),
             Contains("someone else"));
  here.refused({"study", "import", there.home / "study.json", "--same-person"});
  CHECK_THAT(
      here.refused({"study", "add", "1", here.blow({{"patient_id", "77"}, {"name", "Able, A"}})}),
      Contains("not that of this study's patient"));
}

TEST_CASE("Punctuation tells two numbers apart, and letter case does not part one name") {
  Terminal lab;
  const auto report = [&](const Key& one, const Key& other) {
    return run_pftlab(
               {"report", lab.blow({one}), lab.blow({other}), "--out", lab.home / "report.pdf"})
        .status;
  };
  CHECK(report({"patient_id", "4-56"}, {"patient_id", "45-6"}) == 2);
  CHECK(report({"name", "ÅSE"}, {"name", "Åse"}) == 0);
  lab.admit("4-56", "ÅSE");
  lab.refused({"study", "add", "1", lab.blow({{"patient_id", "45-6"}})});
  lab.done({"study", "add", "1", lab.blow({{"name", "Åse"}})});
}

TEST_CASE("A file without an id is still known to be another person's") {
  Terminal lab;
  lab.admit("V1", "Virtual, One", {"age_y=58", "height_cm=176"});
  lab.refused({"study", "add", "1",
               lab.blow({{"name", "Other, Two"}, {"age_y", "31"}, {"height_cm", "158"}})});
  lab.refused({"study", "add", "1", lab.blow({{"age_y", "31"}, {"height_cm", "158"}})});
  lab.done({"study", "add", "1",
            lab.blow({{"name", "VIRTUAL ONE"}, {"age_y", "58.4"}, {"height_cm", "175.5"}})});
}

TEST_CASE("Trials that are moved out take their facts with them") {
  Terminal lab;
  lab.admit("V1", "Virtual, One");
  lab.admit("V2", "Virtual, Two");
  lab.done(
      {"study", "add", "1",
       lab.blow(
           {{"height_cm", "191"}, {"medication", "tiotropium"}, {"comment", "of the second"}})});
  lab.done({"study", "move-trials", "1", "1", "--to", "2", "--reason", "wrong man", "--revision",
            lab.revision()});
  lab.done({"study", "add", "1",
            lab.blow({{"height_cm", "164"}, {"medication", "none"}, {"comment", "of the first"}})});
  CHECK_THAT(lab.done({"study", "show", "1"}), Contains("164") && Contains("of the first") &&
                                                   !Contains("tiotropium") &&
                                                   !Contains("of the second"));
  CHECK_THAT(lab.done({"study", "show", "2"}), Contains("191") && Contains("tiotropium"));
}

TEST_CASE("A row of a history meets the checks of any result, and keeps its stage") {
  Terminal lab;
  const std::string today = lab.blow({{"name", "Virtual, One"},
                                      {"sex", "male"},
                                      {"age_y", "58"},
                                      {"height_cm", "176"},
                                      {"test_date", "2024-05-02"}});
  const auto with_history = [&](const std::string& row) {
    return run_pftlab(
        {"report", today, "--out", lab.home / "report.pdf", "--history",
         lab.home.write("history.csv", "date,name,phase,FEV1,FVC\n2023-05-02," + row + "\n")});
  };
  CHECK_THAT(with_history("Virtual One,pre,4.6,5.2").out, Contains("fallen"));
  for (const char* row :
       {"Other Two,pre,4.6,5.2", "Virtual One,pre,12,13", "Virtual One,pre,4.6,4.1"}) {
    const Outcome outcome = with_history(row);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("line 2"));
  }
  const Outcome after = with_history("Virtual One,post,4.6,5.2");
  CHECK(after.status == 0);
  CHECK_THAT(after.out, !Contains("fallen"));
}

TEST_CASE("An update from the hospital does not take over a stranger") {
  TestStore store(false);
  add_patient(*store.technician, {"77", "Able, Anna", "1961-03-25", "female"});
  const auto tell = [&](const std::string& patient) {
    take_orders(*store.technician,
                store.folder.write(
                    "news.hl7",
                    "MSH|^~\\&|HIS||||202405020800||ADT^A08|1|P|2.5.1\rEVN\rPID|1||" + patient));
  };
  CHECK_THROWS(tell("77^^^ELSEWHERE||Baker^Berta||19610325"));
  CHECK_THROWS(tell("77||Baker^Anna||19820101"));
  CHECK_THROWS(tell("77||Baker^A||19820101"));
  CHECK(find_patients(*store.technician, "77").at(0).name == "Able, Anna");
  tell("77||Married^Anna||19610325");
  CHECK(find_patients(*store.technician, "77").at(0).name == "Married, Anna");
}

}  // namespace pftlab::testing
