#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A washout asks about CO2, and shows its curve and its target") {
  enter();
  click("Virtual patient (copd)");
  choose("Protocol", "Spirometry and nitrogen washout");
  click("Smoked in the last hour");
  choose("Last cigarette", "30 min before");
  shoot("preparation");
  click("No contraindication");
  click("Nitrogen");
  train("The speed of time", "20 times");
  press(Qt::Key_Space);
  await("retains CO2");
  shoot("nitrogen-question");
  click("Yes, or not known");
  await("needs a physician's consent");
  settle();

  train("The speed of time", "200 times");
  run_until([&] { return readout("oxygen_s") > 70; });
  CHECK(readout("target_pct") == near(1.95, 0.02));
  shoot("nitrogen");
  run_on();
  CHECK(shows("LCI"));
  shoot("nitrogen-judged");
  const Recording& recording = lab().testing()->trials()->table()->section()->recordings.back();
  CHECK(recording.text("preparation") == "smoked");
  CHECK(recording.text("nose_clip") == "yes");
  CHECK(recording.text("test_time").value_or("").size() == 5);
}

TEST_CASE_METHOD(AtTheScreen, "A single breath of oxygen is guided, and shows its closing point") {
  enter();
  click("Virtual patient (healthy)");
  choose("Protocol", "Spirometry and single-breath nitrogen");
  click("No contraindication");
  click("Single-breath N2");
  train("The speed of time", "5 times");
  run_until(
      [&] { return lab().run()->phase() == "slow expiration" && lab().run()->frame().step_s > 7; });
  CHECK(readout("slow_flow_L_s") == near(0.45, 0.1));
  shoot("closing");
  run_on();
  CHECK(shows("Trial 1: acceptable"));
  shoot("closing-judged");
}

}  // namespace pftlab::testing
