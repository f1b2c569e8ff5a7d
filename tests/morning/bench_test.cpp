#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/training_lab.hpp"
#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {
namespace {

struct Bench : AtTheScreen {
  Bench() {
    enter();
    database.emplace(store_address(training_folder(home.path()), true));
    session.emplace(*database, "physician", kTrainingPassword);
    train("The speed of time", "200 times");
  }

  StoredStudy latest(const std::string& patient) {
    return open_study(*session, list_studies(*session, "", patient).at(0).number);
  }
  const TrialTable& table() { return *lab().testing()->trials()->table(); }

  /// Presses Space whenever the program waits for it, until `is_over`. Returns how often.
  int by_space_alone(const std::function<bool()>& is_over,
                     const std::function<bool()>& is_offered) {
    const LiveRun& run = *lab().run();
    int presses = 0;
    for (int answered = 0;; ++presses) {
      await(
          [&] {
            return run.running() ? (run.waits() || run.asks()) && run.stepNumber() != answered
                                 : !lab().busy() && (is_over() || is_offered());
          },
          "the next press");
      if (!run.running()) settle();
      if (!run.running() && is_over()) return presses;

      answered = run.running() ? run.stepNumber() : 0;
      if (run.running())
        await([&] { return !run.asks() || !run.virtualReading().isEmpty(); }, "a reading");
      press(Qt::Key_Space);
    }
  }

  std::optional<Database> database;
  std::optional<Session> session;
};

}  // namespace

TEST_CASE_METHOD(Bench, "The guided round leads through all that is due, by Space alone") {
  Equipment& equipment = *lab().equipment();
  click("Logbook");
  choose("Kind", "No watchdog");
  type("What was done", "ok");
  press(Qt::Key_Return);
  CHECK(shows("may not switch off a check, or accept a risk"));
  click("Dismiss");
  choose("Kind", "Sensor");
  type("What was done", "New sensors");
  press(Qt::Key_Return);
  click("Checks");
  CHECK(shows("Due. It was last done"));
  CHECK(shows("You need: The syringe"));
  shoot("round");
  click("Syringes and gases");
  type("Serial number", "S-9");
  type("Its value", "3");
  type("Expires on", "2020-01-01");
  click("Enter it");
  await("Expired on 2020-01-01");
  shoot("register");
  click("Cancel");
  CHECK(shows("The certificate of S-9 expired"));

  train("The speed of time", "5 times");
  run_until([&] { return readout("strokes") >= 1; });
  CHECK((shows("Peak flow") && shows("Target 1.00")));
  shoot("round-step");
  usual_speed = 4;
  run_on();
  const std::size_t before = equipment.log().checks.size();
  const int presses =
      by_space_alone([&] { return equipment.nextInRound().isEmpty(); }, [] { return true; });
  WARN(fmt::format("{} presses for {} checks", presses, equipment.log().checks.size() - before));
  for (const Figure& figure : equipment.log().checks.back().figures) {
    INFO(equipment.log().checks.back().check << ": " << figure.name.text() << " " << figure.value);
    CHECK(figure.passed());
  }
  CHECK(shows("Every check has passed"));
  CHECK((shows("Read as") && shows("Target")));
}

TEST_CASE_METHOD(Bench, "A failed check is followed through to the amended report") {
  train("A fault in the equipment", "Gain error");
  open_prepared("healthy");
  complete_the_test();
  click("Finish");
  click("Send for reading");
  become("physician");

  lab().reading()->open(latest("V-healthy").number);
  settle();
  press(Qt::Key_Return, Qt::ControlModifier);
  const double signed_L = analyse_stored(latest("V-healthy")).before().values.at("FVC");
  REQUIRE(latest("V-healthy").state == StudyState::signed_off);

  const auto check_the_syringe = [&] {
    for (int place = 0; lab().equipment()->title() != "Syringe at three flows"; ++place)
      lab().equipment()->choose(place);
    click("Start the check");
    attend();
  };
  become("technician");
  click("Checks");
  check_the_syringe();
  await(QString("flagged for the physician: study %1.").arg(latest("V-healthy").number));
  CHECK_FALSE(shows("Switch off"));
  become("engineer");
  CHECK_FALSE(shows("Switch off"));
  await("What did it do");
  shoot("in-doubt");
  click("What did it do");
  click("State this error");
  await("becomes");
  shoot("gain-error");
  click("Cancel");
  click("Mend it");
  attend();
  check_the_syringe();
  CHECK(shows("Passed on"));
  shoot("chart-with-mark");

  become("physician");
  CHECK(shows("In doubt"));
  shoot("queue-in-doubt");
  click("Virtual patient (healthy), V-healthy · " + to_qt(latest("V-healthy").patient.birth_date) +
        " · male, In doubt");
  CHECK(shows("back for your decision"));
  shoot("reading-in-doubt");
  click("Take the correction");
  click("Take it");
  click("Sign the amendment");
  click("Sign all the same");
  click("Corrected for a gain error");
  press(Qt::Key_Return);
  const StoredStudy amended = latest("V-healthy");
  REQUIRE(amended.state == StudyState::amended);
  CHECK(analyse_stored(amended).before().values.at("FVC") == near(signed_L / 1.05, 0, 0.005));
  CHECK_THAT(amended.reports.back().interpretation, Contains("is corrected for an error"));
}

TEST_CASE_METHOD(Bench, "A full study has its gas transfer in the wait") {
  Testing& testing = *lab().testing();
  click("Virtual patient (copd)");
  CHECK(shows("unsigned"));
  choose("Protocol", "Full study");
  choose("Add a drug", "Short-acting");
  choose("Last taken", "1 h");
  choose("Last cigarette", "20 min");
  type("Other medication", "None");
  press(Qt::Key_Return);
  CHECK(testing.kind() == "prepare");
  shoot("prepare-drugs");
  press(Qt::Key_Space);
  CHECK((shows("A drug was not withheld") && shows("narrowed the airways")));

  const auto is_offered = [&] { return !testing.action().isEmpty(); };
  int presses = 1 + by_space_alone([&] { return testing.kind() == "wait"; }, is_offered);
  click("Body box");
  shoot("box-series");
  click("Forced");
  press(Qt::Key_Delete);
  CHECK(table().trial()->status("FEV1") == Status::rejected);
  CHECK(shows("rejected (overruled)"));
  shoot("dropped");
  press(Qt::Key_Insert);
  CHECK(table().trial()->status("FEV1") == Status::acceptable);
  click("Bronchodilator");
  train("The speed of time", "20 times");
  press(Qt::Key_Space);
  CHECK(shows("CO in the blood"));
  press(Qt::Key_Space);
  attend();
  CHECK((shows("The drug's wait") && shows("is washing out")));
  CHECK(table().trial()->findings.empty());
  shoot("both-clocks");
  train("The speed of time", "200 times");
  presses += 2 + by_space_alone([&] { return testing.kind() == "finish"; }, is_offered);
  WARN(fmt::format("{} presses", presses + 1));
  click("Forced, after");
  CHECK(shows("Change"));
  shoot("after");

  // Eight trials and all that stands under them fit on the smallest screen.
  while (lab().testing()->trials()->table()->rows()->count() < 8) {
    click("Start trial");
    attend();
  }
  shoot("eight-trials");
  CHECK_FALSE(scrolls("Trials"));
  click("Finish");
  choose("Add a stock phrase", "Tired");
  shoot("full-finish");
  click("Send for reading");
  const Study study = analyse_stored(latest("V-copd"));
  CHECK(study.after().values.has("TLCO"));
  CHECK(study.stated(fact::kComment) == std::vector<std::string>{"Tired quickly."});
  CHECK(study.interpretation.statement("too_soon") == nullptr);
  const Facts next{open_study(*session, order_study(*session, "V-copd", {}, {})).facts};
  CHECK((next.written(fact::kDrugs) == "saba" && next.written(fact::kSmoking) == "current"));
}

}  // namespace pftlab::testing
