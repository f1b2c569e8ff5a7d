#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "Every protocol and every test has room on the screen") {
  enter();
  click("Virtual patient (healthy)");
  Testing& testing = *lab().testing();
  for (int place = 0; place < testing.protocols().size(); ++place) {
    testing.chooseProtocol(place);
    settle();
    shoot(QString("protocol-%1").arg(place));
  }
  testing.chooseProtocol(0);
  settle();
  click("No contraindication");
  for (int place = 0; place < Testing::tests().size(); ++place) {
    testing.addTest(place, 0);
    settle();
    CHECK(shows(Testing::tests().at(place)));
    shoot(QString("test-%1").arg(place));
  }
}

TEST_CASE_METHOD(AtTheScreen,
                 "A condition is ticked, and an urgent result is told and heads the list") {
  enter();
  click("Virtual patient (healthy)");
  click("Conditions…");
  click("Neuromuscular");
  shoot("conditions");
  click("Close");
  click("No contraindication");
  click("Type results");
  type("From which device", "Ward device");
  type("FEV1 (L)", "1.8");
  type("FVC (L)", "2.1");
  click("Store them");
  CHECK(shows("ventilation is considered"));
  CHECK(shows("before the patient leaves"));
  click("Finish");
  shoot("urgent");
  click("Send for reading");
  become("physician");
  CHECK(shows("Urgent"));
  shoot("urgent-queue");
  click("Read the next");
  CHECK(lab().reading()->headline().contains("2.10 L"));
}

}  // namespace pftlab::testing
