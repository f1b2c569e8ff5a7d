#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A real lab is set up, and an order reaches its worklist") {
  const Scratch orders;
  const std::string order = orders.write(
      "order.hl7",
      "MSH|^~\\&|HIS||||||ORM^O01|1|P|2.5.1\rPID|||V7||Virtual^Order||19700325|F\rORC|NW|A1\r");
  std::filesystem::last_write_time(
      order, std::filesystem::last_write_time(order) - std::chrono::minutes(1));
  click("Set up a real lab");
  type("Full name", "Test administrator");
  type("Login", "admin");
  type("Password", "only for the tests");
  type("The password again", "only for the tests");
  click("Instruments are wired");
  type("Wiring", "nonsense");
  click("Set up the lab");
  CHECK(shows("wiring.toml: line 1"));
  click("Instruments are wired");
  const Scratch other_disk;
  type("A folder on another disk", to_qt(other_disk.path().string()));
  shoot("setup");
  click("Set up the lab");
  CHECK(shows("The recovery code is"));
  await("is on the same disk");
  shoot("recovery-code");
  click("I have written it down");
  click("New account");
  click("Engineer");
  shoot("new-account");
  type("Full name", "Test technician");
  type("Login", "tech");
  type("First password", "only for the tests");
  press(Qt::Key_Return);
  click("Back up now");
  await("by-hand-");
  CHECK(shows("Technician, Engineer"));
  CHECK(backup_chains(other_disk.path()).size() == 1);
  shoot("accounts");
  click("Audit trail");
  CHECK(shows("Manage accounts"));
  shoot("audit");
  click("Outbox");
  type("HL7 by MLLP", "no port");
  press(Qt::Key_Return);
  CHECK(shows("HOST:PORT"));
  type("Folder in which orders arrive", to_qt(orders.path().string()));
  press(Qt::Key_Return);
  shoot("outbox");
  click("Dismiss");
  click("Wiring");
  shoot("wiring");
  click("Settings");
  shoot("settings");

  click("Test administrator");
  click("Sign out");
  type("Login", "tech");
  type("Password", "wrong");
  press(Qt::Key_Return);
  CHECK(shows("password is wrong"));
  type("Password", "only for the tests");
  press(Qt::Key_Return);
  await("Virtual, Order");
  CHECK(shows("No instruments are wired"));
  CHECK_FALSE(shows("nothing here is real"));

  click("Test technician");
  click("Lock the screen");
  CHECK_FALSE(shows("Virtual, Order"));
  type("Password", "only for the tests");
  press(Qt::Key_Return);
  CHECK(shows("Virtual, Order"));
}

TEST_CASE("The screens and the layers below them speak the chosen language") {
  const FreshHome fresh;
  std::filesystem::create_directory(fresh.home / "translations");
  fresh.home.write(
      "translations/pftlab_de.ts",
      "<TS><context><name>WelcomePage</name><message><source>Try it</source>"
      "<translation>Ausprobieren</translation></message></context>"
      "<context><name>core</name><message><source>there is no study {}</source>"
      "<translation>es gibt keine Untersuchung {}</translation></message></context></TS>");
  fresh.home.write("settings.toml", "[screen]\nlanguage = \"de\"\n");
  Screen screen;
  CHECK(screen.shows("Ausprobieren"));
  screen.enter();
  screen.click("Settings");
  screen.choose("Language", "Deutsch");
  screen.lab().testing()->open(999);
  screen.await("Es gibt keine Untersuchung 999.");
  CHECK(Screen::complaints().isEmpty());
}

}  // namespace pftlab::testing
