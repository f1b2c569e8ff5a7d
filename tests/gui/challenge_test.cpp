#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A methacholine challenge leads from the questions to the recovery") {
  enter();
  click("Virtual patient (asthma)");
  choose("Protocol", "Methacholine challenge");
  click("No contraindication");
  train("The speed of time", "200 times");
  complete_the_test();
  click("Next: Challenge");
  click("An aortic aneurysm");
  shoot("challenge-questions");
  click("Record the answers");
  CHECK(shows("It may not begin"));
  click("Change the answers");
  click("An aortic aneurysm");
  click("None applies");

  DosingDesk& desk = *lab().testing()->dosing();
  const auto go_on_until = [&](const std::function<bool()>& enough) {
    for (int presses = 0; presses < 40 && !enough(); ++presses) {
      await([&] { return !lab().testing()->action().isEmpty(); }, "the next thing to do");
      press(Qt::Key_Space);
      attend();
    }
    REQUIRE(enough());
  };
  go_on_until([&] { return desk.title() == "Next dose: 12.5 µg"; });
  CHECK((shows("Methacholine, 12.5 µg") && shows("The test stops at an FEV1 of")));
  type("SpO2", "97");
  type("Symptoms", "A <b>dry</b> cough");
  click("Note");
  CHECK(shows("SpO2 97 %, A <b>dry</b> cough"));
  shoot("challenge-step");
  click("Worklist");
  click("Virtual patient (healthy)");
  CHECK(shows("Virtual patient (asthma) · Next dose: 12.5 µg"));
  shoot("challenge-elsewhere");
  click("Go to that study");
  CHECK_FALSE(shows("Go to that study"));
  CHECK(lab().testing()->kind() == "dosing");
  CHECK(shows("6.25 µg"));
  go_on_until([&] { return !desk.stopped().isEmpty(); });
  CHECK(shows("Give the bronchodilator"));
  CHECK(shows("PD20 is"));
  shoot("challenge");

  click("Finish");
  click("Send for reading");
  CHECK(shows("FEV1 is still down"));
  CHECK_FALSE(lab().testing()->finished());
  click("Challenge");
  go_on_until([&] { return desk.title() == "Recovered"; });
  click("Next: Finish");
  CHECK(shows("airway hyperresponsiveness"));
  shoot("challenge-finish");
  click("Send for reading");
  CHECK(shows("awaits reading"));

  become("physician");
  press(Qt::Key_Space);
  if (!shows("V-asthma")) press(Qt::Key_L, Qt::ControlModifier);
  CHECK(lab().reading()->dosingSteps()->count() > 2);
  shoot("challenge-reading");
}

TEST_CASE_METHOD(AtTheScreen, "Escape and Stop break off a dose") {
  const bool by_key = GENERATE(true, false);
  enter();
  click("Virtual patient (healthy)");
  choose("Protocol", "Mannitol challenge");
  click("No contraindication");
  train("The speed of time", "200 times");
  complete_the_test();
  click("Next: Challenge");
  shoot("mannitol-questions");
  click("None applies");
  click("Begin it now");
  CHECK(shows("Giving:"));
  if (by_key)
    press(Qt::Key_Escape);
  else
    lab().stop();
  await("was broken off");
  CHECK(lab().testing()->dosing()->clock().isEmpty());
  CHECK_FALSE(shows("Nothing is running"));
}

TEST_CASE_METHOD(AtTheScreen, "Results from another device and Hb are typed, and marked") {
  enter();
  open_prepared("healthy");
  click("Type results");
  type("From which device", "Ward <b>device</b>");
  type("FEV1 (L)", "4,9");
  type("FVC (L)", "4.6");
  click("Store them");
  CHECK(shows("FEV1 exceeds FVC"));
  shoot("typed");
  type("FEV1 (L)", "3,9");
  click("Store them");
  click("Type results");
  choose("What is typed", "Radiographic TLC");
  shoot("typed-films");
  choose("What is typed", "Blood: Hb and COHb");
  type("Hb (g/dL)", "135");
  click("Store them");
  CHECK(shows("outside"));
  type("Hb (g/dL)", "13.5");
  click("Store them");
  click("Finish");

  CHECK(shows("FEV1†"));
  CHECK(shows("Ward <b>device</b>"));
}

}  // namespace pftlab::testing
