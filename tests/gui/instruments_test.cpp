#include <thread>
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/training_lab.hpp"
#include "tests/screen/at_the_screen.hpp"
#include "tests/support/serial_line.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen,
                 "A virtual patient does oscillometry, a cough, a walk, FeNO and blood gases") {
  enter();
  open_prepared("copd");
  train("The speed of time", "20 times");
  Testing& testing = *lab().testing();
  const auto add = [&](const QString& title) {
    testing.addTest(static_cast<int>(Testing::tests().indexOf(title)), 0);
    settle();
  };

  add("Exhaled nitric oxide");
  press(Qt::Key_Space);
  click("Store them");
  add("Oscillometry");
  run_until([&] { return lab().run()->phase() == "measure" && lab().run()->frame().step_s > 12; });
  shoot("oscillometry-live");
  run_on();
  complete_the_test();
  shoot("oscillometry");
  add("Peak cough flow");
  complete_the_test();
  shoot("cough");
  add("Arterial blood gases");
  press(Qt::Key_Space);
  shoot("blood-gases");
  click("Store them");

  add("Six-minute walk");
  run_until([&] { return readout("walk_laps") >= 3; });
  CHECK(shows("You are doing well"));
  press(Qt::Key_R);
  await("Resting, and the clock runs on");
  shoot("walk-live");
  press(Qt::Key_R);
  press(Qt::Key_Space);
  press(Qt::Key_B);
  run_on();
  shoot("walk");

  for (const char* words : {"resistance is raised", "desaturation: SpO2 fell from 94 to 88",
                            "FeNO is low", "Blood gases: a wide", "cough is"})
    CHECK_THAT(testing.draft().toStdString(), Contains(words));
}

TEST_CASE_METHOD(AtTheScreen,
                 "An engineer watches a device's channels, and chooses what they carry") {
  enter();
  become("engineer");
  click("Wiring");
  click("Add a device…");
  const SerialLine line;
  const std::jthread oximeter([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(200)))
      line.send("SPO2= 97 HR= 72\r\n");
  });
  choose("What is plugged in", "Another serial device");
  type("Its path", QString::fromStdString(line.path()));
  choose("Its model", "nonin-text");
  click("Watch its channels");
  await("97.000");
  shoot("add-a-device");
  choose("What pulse carries", "Not used");

  // The virtual lab's own button is off.
  lab().finder()->wire();
  await("The wiring is saved");
  const std::string wiring = read_file(wiring_file_in(training_folder(home.path())));
  CHECK_THAT(wiring,
             Contains("spo2 = { board = \"serial1\", channel = \"spo2\"") && !Contains("pulse"));
}

}  // namespace pftlab::testing
