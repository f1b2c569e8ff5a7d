#include <csignal>

#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/training_lab.hpp"
#include "db/store/studies/refiling.hpp"
#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {
namespace {

const QString kNamesake =
    "Virtual Namesake-Featherstonehaugh-Ødegård, Maria de los Ángeles Wilhelmina";

/// The store as another room sees it, while the technician works at the screen.
struct Morning : AtTheScreen {
  Morning() {
    unsetenv("PFTLAB_FURNISHED");  // It begins with no virtual lab, as a newcomer does.
    enter();
    database.emplace(store_address(training_folder(home.path()), true));
    session.emplace(*database, "physician", kTrainingPassword);
    fast();
  }

  void fast() { train("The speed of time", "200 times"); }
  StoredStudy stored(const std::string& patient) {
    return open_study(*session, list_studies(*session, "", patient).at(0).number);
  }
  std::string fact(const std::string& patient, const char* name) {
    return std::string(Recording{{.keys = stored(patient).facts}}.text(name).value_or(""));
  }
  bool is_audited(const std::string& patient, const std::string& words) {
    return std::ranges::any_of(
        read_audit(*database, study_subject(stored(patient).number), 999),
        [&](const AuditEntry& entry) { return entry.detail.find(words) != std::string::npos; });
  }
  const TrialTable& table() { return *lab().testing()->trials()->table(); }
  void give_reason(const QString& reason) {
    type("Reason", reason);
    press(Qt::Key_Return);
  }
  void make_a_trial() {
    press(Qt::Key_Space);
    attend();
  }
  void open_namesake(const char* id) {
    click(kNamesake + ", " + id);
    if (lab().testing()->kind() != "prepare") return;
    type("Height", "168");
    type("Weight", "64");
    press(Qt::Key_Return);
    press(Qt::Key_Space);
  }

  void take_two_namesakes_from_the_hospital() {
    std::string orders;
    for (const auto& [id, born, code] : {std::tuple("N1", "19610403", "18759-1"),
                                         {"N2", "19880917", "18759-1"},
                                         {"N3", "19880917", "PFT"}}) {
      orders += fmt::format(
          "MSH|^~\\&|||||||ORM^O01|1|P\rPID|1||{0}||{1}||{2}|F\rORC|NW|{0}\rOBR|1|||{3}^Spirometry|"
          "||||||||Breathless on stairs since the spring, and wheezes at night\r",
          id, QString(kNamesake).replace(", ", "^").toStdString(), born, code);
    }
    take_orders(*session, home.write("orders.hl7", orders));
    click("Checks");
    click("Patients");
    CHECK((shows("N1 · 1961-04-03") && shows("N2 · 1988-09-17")));
    shoot("namesakes");
    open_namesake("N1");
    CHECK(shows("born 1961-04-03"));
    CHECK(fact("N1", "protocol") == "spirometry");
    CHECK_FALSE(shows("Helium"));
  }

  void move_a_trial_to_the_right_patient() {
    make_a_trial();
    const std::string id = stored("N1").trials.at(0).id;
    click("Move or void");
    click("Forced spirometry, trial 1");
    choose("Whose they are", kNamesake + " · N2");
    type("Reason", "The wrong one of two namesakes");
    shoot("move");
    click("Move the trials");
    CHECK(shows("No trial yet"));
    CHECK(stored("N1").trials.empty());
    CHECK(stored("N2").trials.at(0).id == id);
    CHECK(is_audited("N2", "The wrong one of two namesakes"));
    click("Worklist");
    open_namesake("N3");
    click("Move or void");
    type("Reason", "Ordered twice");
    click("Void the whole study");
    CHECK(fact("N3", "voided") == "Ordered twice");
    CHECK_FALSE(shows("N3 · "));
  }

  void move_a_marker_and_print() {
    open_namesake("N2");
    CHECK(shows("Trial 1: acceptable"));
    const double found_L = table().trial()->values.at("FEV1");
    const auto stored_L = [&] {
      return analyse_stored(stored("N2")).sections.at(0).result.trials.at(0).values.at("FEV1");
    };
    const auto move = [&] {
      drag("Blow 1", "start", -8);
      CHECK(table().trial()->values.at("FEV1") < found_L - 0.02);
      CHECK(stored_L() == found_L);
      shoot("marker");
      click("Keep the change");
      give_reason("The blast began earlier");
      CHECK(stored_L() == table().trial()->values.at("FEV1"));
    };
    move();
    click("Undo the edits");
    give_reason("It was right");
    CHECK(stored_L() == found_L);
    CHECK(is_audited("N2", "It was right"));
    move();

    complete_the_test();
    click("Finish");
    click("Print or save");
    shoot("preliminary");
    click("Save as PDF");
    pick_files(to_qt(home / "preliminary"));
    CHECK_THAT(pdf_text(read_file(home / "preliminary.pdf")),
               Contains("PRELIMINARY") && Contains("The blast began earlier"));
    click("Cancel");
    click("Send for reading");
    CHECK(stored("N2").state == StudyState::awaiting_reading);
  }

  void undo_a_bronchodilator_and_give_it() {
    open_prepared("asthma");
    train("The speed of time", "Real time");
    click("Bronchodilator");
    press(Qt::Key_Space);
    CHECK_FALSE(fact("V-asthma", "bronchodilator_time").empty());
    shoot("wait");
    click("Undo this step");
    give_reason("Pressed by mistake");
    CHECK(fact("V-asthma", "bronchodilator_time").empty());
    CHECK(is_audited("V-asthma", "Pressed by mistake"));

    click("Forced");
    fast();
    complete_the_test();
    click("Next: Slow");
    click("Skip this test");
    give_reason("Too tired");
    CHECK_THAT(
        Phrase::from_stored(analyse_stored(stored("V-asthma")).stated(fact::kTestsSkipped).at(0))
            .text(),
        Contains("Slow spirometry (Too tired)"));
    train("The speed of time", "Real time");
    click("Bronchodilator");
    press(Qt::Key_Space);
    click("Correct it");
    type("Drug, dose and device", "Salbutamol 200 µg by spacer");
    give_reason("Two puffs only");
    CHECK(shows("Salbutamol 200 µg by spacer, given at"));
    click("Worklist");
  }

  void stop_a_leak_and_repeat_meanwhile() {
    open_prepared("healthy");
    click("Helium");
    fast();
    train("The patient's next mistake", "Lip leak");
    run_until([&] { return !lab().run()->spoilt().isEmpty(); });
    click("End the trial now");
    await("is washing out");
    settle();
    fast();
    await([&] { return lab().testing()->action().startsWith("Start"); }, "the end of the wait");
    make_a_trial();
    CHECK(shows("Trial 2: acceptable"));
    const TestResult result = analyse_stored(stored("V-healthy")).sections.at(0).result;
    CHECK(result.trials.at(0).status("FRC") == Status::rejected);
    CHECK(result.values.at("FRC") == result.trials.at(1).values.at("FRC"));
    shoot("helium-judged");
    train("The speed of time", "Real time");
    click("Worklist");
  }

  void measure_volumes_after_the_bronchodilator() {
    click("Virtual patient (asthma)");
    CHECK(shows("Go on before the time"));
    fast();
    await("Ready");
    press(Qt::Key_Space);
    complete_the_test();
    CHECK(table().trial()->finding("too_soon") == nullptr);
    click("Add a test");
    choose("Which test", "Body plethysmography");
    click("Add");
    train("The speed of time", "20 times");
    run_until([&] { return lab().testing()->trials()->figures()->at(3)->trace.size() > 400; });
    shoot("resistance");
    fast();
    attend();
    CHECK(analyse_stored(stored("V-asthma")).after().values.has("TLC"));
    shoot("box-after");
    click("Worklist");
  }

  std::optional<Database> database;
  std::optional<Session> session;
};

}  // namespace

// The morning starts this in a program of its own.
TEST_CASE("A station that is killed in the middle of a blow", "[.killed]") {
  setenv("PFTLAB_HOME", qgetenv("PFTLAB_MORNING").constData(), 1);
  Screen screen;
  screen.enter();
  screen.click("Virtual patient (fibrosis)");
  screen.click("No contraindication");
  screen.train("The speed of time", "5 times");
  screen.press(Qt::Key_Space);
  screen.attend([&] { return screen.lab().run()->frame().readouts.find("blow_s") > 2; });
  REQUIRE(std::raise(SIGKILL) == 0);
}

TEST_CASE_METHOD(Morning, "A technician's busy morning") {
  take_two_namesakes_from_the_hospital();
  move_a_trial_to_the_right_patient();
  move_a_marker_and_print();
  undo_a_bronchodilator_and_give_it();
  stop_a_leak_and_repeat_meanwhile();
  measure_volumes_after_the_bronchodilator();

  close();
  const Outcome killed = run({"env", "PFTLAB_MORNING=" + home.path().string(),
                              std::filesystem::read_symlink("/proc/self/exe"), "[killed]"});
  CHECK(killed.status == 128 + SIGKILL);
  CHECK_THAT(killed.out, !Catch::Contains("FAILED"));
  CHECK(stored("V-fibrosis").trials.empty());
  reopen();
  enter();
  CHECK(stored("V-fibrosis").trials.size() == 1);
  click("Virtual patient (fibrosis)");
  CHECK(shows("The recording was cut short"));
  click("Worklist");

  become("physician");
  click("Patients");
  type("Search by name", "N2");
  await([&] { return lab().worklist()->found()->count() == 1; }, "the patient");
  click(kNamesake + ", N2, ");
  click("Merge");
  click("Duplicate N3");
  type("Reason", "Registered twice");
  shoot("merge");
  click("Merge them");
  CHECK(find_patients(*session, "N3").at(0).record_id == "N2");

  click("Reading");
  const QString copd = "Virtual patient (copd), V-copd · " +
                       to_qt(stored("V-copd").patient.birth_date) + " · male, ";
  click(copd + "Awaiting");
  click("Send back");
  give_reason("The second blow has a leak");
  become("technician");
  const int returned = list_studies(*session, "in-progress", "V-copd").at(0).number;
  click(copd + "In progress");
  CHECK(shows("sent this study back: The second blow has a leak"));
  click("Forced");
  click("Trial 2");
  click("Overrule");
  choose("It is", "Not usable");
  give_reason("A leak");
  shoot("sent-back");
  click("Finish");
  click("Send for reading");
  become("physician");
  click(copd + "Awaiting");
  press(Qt::Key_Return, Qt::ControlModifier);
  CHECK(shows("Signed by Virtual physician"));
  CHECK(open_study(*session, returned).state == StudyState::signed_off);
  CHECK_THAT(open_study(*session, returned).reports.at(0).result, Contains("A leak"));
  click("Queue");
  click(kNamesake);
  shoot("reading-long-name");
}

}  // namespace pftlab::testing
