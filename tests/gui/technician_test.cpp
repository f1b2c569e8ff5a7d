#include "daq/recording/formats/writer.hpp"
#include "tests/screen/at_the_screen.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

QStringList result_row(Testing& testing) {
  const Rows& summary = *testing.trials()->table()->summary();
  return summary.data(summary.index(0), summary.roleNames().key("numbers")).toStringList();
}

}  // namespace

TEST_CASE_METHOD(AtTheScreen, "A full study with a cough and a bronchodilator") {
  shoot("welcome");
  enter();
  CHECK(shows("nothing here is real"));
  CHECK(shows("Every check has passed"));
  shoot("worklist");
  click("Virtual patient (asthma)");
  type("Height", "1.7");
  CHECK(shows("Is it in centimetres?"));
  type("Height", "165");
  type("Other medication", "Salbutamol <b>last night</b>");
  shoot("prepare");
  press(Qt::Key_Return);
  press(Qt::Key_Space);

  train("The speed of time", "5 times");
  train("The patient's next mistake", "Cough");
  press(Qt::Key_Space);
  attend();
  CHECK(shows("FEV1 rejected"));
  CHECK(lab().testing()->trials()->table()->trial()->finding("cough") != nullptr);
  shoot("cough");
  run_until([&] { return readout("blow_s") > 2; });
  CHECK(shows(lab().run()->cue()));
  shoot("forced");
  run_on();
  train("The speed of time", "200 times");
  complete_the_test();
  CHECK(shows("FEV1 grade A"));
  click("Trial 1");
  click("Overrule");
  type("Reason", "The cough came after the first second");
  choose("For", "FEV1");
  choose("It is", "Usable");
  shoot("overrule");
  click("Overrule");
  CHECK(shows("(overruled)"));

  for (const char* test : {"slow", "mvv", "box", "helium"}) {
    click("Next:");
    const std::string name = test;
    train("The speed of time", name == "helium" ? "20 times" : "5 times");
    run_until([&] {
      return name == "helium" ? readout("rebreathing_s") > 100
             : name == "box"  ? readout("shutter") > 0 && lab().run()->frame().step_s > 1.5
                              : lab().run()->stepNumber() + 1 >= lab().run()->stepCount() &&
                                   lab().run()->stepCount() > 0;
    });
    shoot(test);
    run_on();
    train("The speed of time", "200 times");
    complete_the_test();
    if (name == "box") {
      const QStringList before = result_row(*lab().testing());
      for (int turn = 0; turn < 3; ++turn) click("More volume");
      CHECK(result_row(*lab().testing()) != before);
      click("Undo");
      click("Drop pant 2");
      CHECK(shows("The operator dropped a pant"));
      click("Take back pant 2");
      drag("Breathing", "rest", -12);
      CHECK(result_row(*lab().testing()) != before);
      shoot("box-line");
      click("Undo");
      CHECK(result_row(*lab().testing()) == before);
    }
  }

  click("Next: Bronchodilator");
  shoot("dose");
  train("The speed of time", "Real time");
  press(Qt::Key_Space);
  CHECK(shows("Go on before the time"));
  shoot("wait");
  train("The speed of time", "200 times");
  await("Ready");
  press(Qt::Key_F8);
  complete_the_test();
  click("Next: Finish");
  CHECK(shows("Significant response"));
  type("Your comment", "Good effort");
  shoot("finish");
  click("Send for reading");
  CHECK(shows("awaits reading"));
  become("physician");
  press(Qt::Key_Down);
  press(Qt::Key_Return);
  CHECK(shows("Salbutamol <b>last night</b>"));
  CHECK(shows("Comments: Good effort"));
  shoot("reading-asthma");
}

TEST_CASE_METHOD(AtTheScreen,
                 "Escape and the stop button end a trial, and the lock waits for one") {
  enter();
  open_prepared("child");
  train("The speed of time", "5 times");
  run_until([&] { return readout("blow_s") > 0.5; });

  shoot("candles");
  lab().entrance()->lock();
  CHECK_FALSE(shows("Locked"));
  press(Qt::Key_Escape);
  await("open to room air");
  settle();
  CHECK(lab().testing()->trials()->table()->trial()->finding("interrupted") != nullptr);
  shoot("stopped");

  press(Qt::Key_Space);
  click("Stop");
  await([&] { return !lab().run()->running(); }, "the stop");
  become("administrator");
  click("Settings");
  type("Lock after idle minutes", "0,02");
  press(Qt::Key_Return);
  await("Locked");
  CHECK_FALSE(shows("Backup folder"));
}

TEST_CASE_METHOD(AtTheScreen,
                 "A contraindication outlasts a visit to the worklist, and bars the trials until "
                 "someone agrees") {
  enter();
  press(Qt::Key_Space);
  click("Heart attack");
  click("Worklist");
  click("Checks");
  click("Patients");
  type("Search by name", "healthy");
  await("V-healthy · 19");
  click("Test Virtual patient");
  CHECK(shows("Say who has agreed"));
  click("Forced");
  CHECK(shows("Prepare the patient first"));
  click("Prepare");
  type("Who has agreed", "The virtual physician");
  press(Qt::Key_Return);
  press(Qt::Key_Space);
  CHECK(shows("Start trial 1"));
}

TEST_CASE_METHOD(AtTheScreen,
                 "A helium leak is raised and stopped, and the wait after it is held") {
  enter();
  open_prepared("healthy");
  click("Helium");
  train("The speed of time", "200 times");
  train("The patient's next mistake", "Lip leak");
  run_until([&] { return !lab().run()->spoilt().isEmpty(); });
  CHECK(shows("check the lip seal"));
  CHECK_FALSE(shows("No alarm"));
  shoot("leak");
  click("End the trial now");
  await("is washing out");
  settle();
  CHECK(lab().testing()->trials()->table()->trial()->finding("leak") != nullptr);
  shoot("washout");
  press(Qt::Key_Space);
  CHECK_FALSE(lab().run()->running());

  click("Start before the time");
  type("Reason", "The patient must leave");
  click("Start the trial");
  train("The speed of time", "200 times");
  attend();
  CHECK(shows("It began before the wait was over: The patient must leave"));
  click("Finish");
  CHECK(shows("The patient must leave"));
}

TEST_CASE_METHOD(AtTheScreen, "The study is checked after each trial, and says what to repeat") {
  enter();
  open_prepared("healthy");
  drop({to_qt(home.write("box.csv", to_text(BoxRun{.frc_L = 2.6}.recording()))),
        to_qt(home.write("helium.csv", to_text(Dilution{.frc_L = 3.6}.recording())))});
  click("Close");
  click("Body box");
  CHECK(shows("Helium dilution finds more gas than the chest holds"));
  shoot("repeat");
  click("Helium");
  CHECK(shows("repeat it with the lips sealed"));
}

TEST_CASE_METHOD(AtTheScreen, "A protocol leads from sitting to lying, and any test can be added") {
  enter();
  click("Virtual patient (healthy)");
  choose("Protocol", "Sitting and lying");
  click("No contraindication");
  train("The speed of time", "200 times");
  click("Slow, lying");
  CHECK(shows("First comes the step"));
  click("Slow");
  complete_the_test();
  click("Next: Lie down");
  shoot("lie-down");
  click("Done");
  click("Slow, lying");
  complete_the_test();

  click("Add a test");
  choose("Which test", "Single-breath");
  shoot("add-test");
  click("Add");
  CHECK(shows("Single-breath helium dilution, lying down"));
  train("The speed of time", "5 times");
  run_until([&] { return lab().run()->phase() == "hold" && lab().run()->frame().step_s > 2; });
  CHECK(shows("Hold your breath"));
  shoot("single-breath");
  run_on();
  CHECK(shows("Trial 1: acceptable"));
  shoot("single-breath-judged");
  click("Finish");
  CHECK(shows("on lying down, which is normal"));
  shoot("finish-lying");
}

TEST_CASE_METHOD(
    AtTheScreen,
    "The live blow is as large as the judged one, and a weak one gets one piece of advice") {
  enter();
  open_prepared("healthy");
  train("The speed of time", "5 times");
  run_until([&] { return lab().run()->phase() == "refill"; });
  const std::vector<Point> drawn = lab().testing()->trials()->figures()->at(1)->trace;
  run_on();
  const TrialTable& table = *lab().testing()->trials()->table();
  CHECK(std::ranges::max(drawn, {}, &Point::y).y == near(table.trial()->values.at("FVC"), 0.03));
  CHECK(shows("Last visit"));
  CHECK(shows("% predicted"));
  CHECK(shows("z-score"));

  train("The patient's next mistake", "Weak");
  press(Qt::Key_Space);
  attend();
  CHECK(table.trial()->findings.size() > 1);
  CHECK(std::ranges::count_if(table.trial()->findings, [&](const Finding& finding) {
          return shows(shown(finding.advice));
        }) == 1);
  CHECK(lab().testing()->action() == "Start trial 3");
  shoot("weak");

  tab_to("Blow 2");
  press(Qt::Key_Tab);
  for (int step = 0; step < 6; ++step) press(Qt::Key_Plus);
  press(Qt::Key_M);
  CHECK(plot("Blow 2").zoomed());
  press(Qt::Key_Right);
  CHECK(shows("The operator moved"));
  CHECK(plot("Blow 2").zoomed());
  press(Qt::Key_0);
  CHECK_FALSE(plot("Blow 2").zoomed());
}

TEST_CASE_METHOD(AtTheScreen, "F1 opens the manual at the present screen") {
  const auto check_help = [&](const QString& heading) {
    press(Qt::Key_F1);
    CHECK(lab().manual()->text().startsWith("## " + heading));
    click("Close");
  };
  check_help("Set up the lab");
  enter();
  check_help("Find the patient");
  click("Virtual patient (healthy)");
  check_help("Prepare the patient");
  click("No contraindication");
  press(Qt::Key_F1);
  shoot("manual");
  click("Close");
  check_help("Make and judge a trial");
  click("Bronchodilator");
  check_help("Give a bronchodilator");
  click("Finish");
  check_help("Finish the study");
  for (const auto& [role, page, heading] : std::initializer_list<std::array<const char*, 3>>{
           {"physician", "Reading", "Read a study"},
           {"engineer", "Checks", "Run the checks"},
           {"", "Logbook", "Keep the logbook"},
           {"", "Channels", "Look at the channels"},
           {"administrator", "Accounts", "Manage the accounts"},
           {"", "Audit", "Read the audit trail"},
           {"", "Outbox", "Watch the outbox"},
           {"", "Wiring", "Wire the rig"},
           {"", "Settings", "Change the settings"}}) {
    if (*role != 0) become(role);
    click(page);
    check_help(heading);
  }
}

TEST_CASE_METHOD(AtTheScreen, "Closing in mid-test keeps what was recorded") {
  enter();
  open_prepared("healthy");
  train("The speed of time", "5 times");
  run_until([&] { return readout("blow_s") > 1; });
  close();

  Screen again;
  again.press(Qt::Key_Space);
  again.await("In progress");
  again.click("Virtual patient (healthy)");
  CHECK(again.shows("The recording was cut short"));
}

TEST_CASE_METHOD(AtTheScreen,
                 "A new patient is entered by keyboard, and dropped files are taken one by one") {
  enter();
  tab_to("New patient");
  press(Qt::Key_Space);
  type("Name", "Virtual <i>Ørsted</i>, Zoë");
  type("Record number", "V-9");
  type("Date of birth", "03/04/1961");
  CHECK(shows("day or the month first"));
  shoot("patient");
  type("Date of birth", "3 Apr 1961");
  press(Qt::Key_Return);
  shoot("order");
  press(Qt::Key_Return);
  CHECK(shows("Virtual <i>Ørsted</i>, Zoë"));

  const std::string dated = to_text(with_keys(Blow{4.1}.as_flow(), {{"birth_date", "03/04/1961"}}));
  drop({to_qt(home.write("broken.csv", "time_s,flow_L_s\n0,x\n")),
        to_qt(home.write("dated.csv", dated)),
        to_qt(home.write("good.csv", to_text(Blow{4}.as_flow())))});
  CHECK(shows("'x' is not a number"));
  CHECK(lab().testing()->importer()->refused() == 2);
  shoot("import");
  choose("Dates", "Day first");
  click("Try the refused again");
  CHECK(lab().testing()->importer()->refused() == 1);
  click("Cancel");
  click("Forced, after");
  home.write("named.csv", to_text(with_keys(Blow{4.5}.as_flow(), {{"name", "Someone else"}})));
  click("Import files");
  pick_files(to_qt(home / "named.csv"));
  CHECK(shows("not that of this study's patient"));
  click("They are this patient's");
  click("Try the refused again");
  click("Close");
  CHECK(result_row(*lab().testing()).at(0) == "4.50");
  click("Finish");
  CHECK(shows("4.10"));
  type("Your comment", "To be continued");
  click("Back to the worklist");
  click("Virtual <i>");
  click("Finish");
  CHECK(shows("To be continued"));
}

}  // namespace pftlab::testing
