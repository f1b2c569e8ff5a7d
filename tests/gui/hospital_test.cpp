#include <arpa/inet.h>
#include <sys/stat.h>

#include <fstream>

#include "apps/gui/results/printing.hpp"
#include "apps/services/exchange/hl7/mllp.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/messages/outbox.hpp"
#include "tests/screen/at_the_screen.hpp"
#include "tests/store/certificates.hpp"
#include "tests/store/running.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

constexpr const char* kOwnPassword = "only for the tests";

/// A real lab with one study, as another room has left it.
struct RealLab : AtTheScreen {
  RealLab() {
    add_first_administrator(database, {"administrator", "Test administrator", Role::administrator},
                            kOwnPassword);
    Session administrator(database, "administrator", kOwnPassword);
    add_account(administrator, {"physician", "Test physician", Role::physician}, kOwnPassword);
    Session physician(database, "physician", kOwnPassword);
    add_patient(physician, {"V1", "Virtual, One", "1970-03-25", "female"});
    add_recordings(physician, order_study(physician, "V1", {}, {{"height_cm", "168"}}),
                   {Blow().as_flow()});
  }

  void sign_in(const QString& login) {
    lab().entrance()->begin();
    settle();
    type("Login", login);
    type("Password", kOwnPassword);
    press(Qt::Key_Return);
  }
  void await_upkeep() {
    await([&] { return !lab().safekeeping()->busy(); }, "the upkeep");
  }

  Database database{store_address(home.path(), false)};
};

}  // namespace

TEST_CASE_METHOD(RealLab, "The screen unlocks during a backup, tells its age, and mends damage") {
  sign_in("administrator");
  await_upkeep();
  CHECK(shows("The last good backup is less than an hour old"));

  // The upkeep reads this file, and so waits until the test lets it go on.
  const std::filesystem::path gate = Settings::read(home.path()).backups.local / "damage.txt";
  REQUIRE(mkfifo(gate.c_str(), 0600) == 0);
  click("Test administrator");
  click("Lock the screen");
  type("Password", kOwnPassword);
  press(Qt::Key_Return);
  CHECK(shows("Working. The lab can go on"));
  std::filesystem::create_hard_link(gate, home / "gate");
  std::fstream open_gate(home / "gate", std::ios::in | std::ios::out);
  std::filesystem::remove(gate);
  open_gate.close();
  await_upkeep();

  database.query("UPDATE trials SET recording = SUBSTR(recording, 1, 200)");
  click("Check the store");
  await("Recording 1 of study 1");
  await_upkeep();
  shoot("damage");
  click("Mend");
  await("Records mended: 1. Still damaged: 0.");
  CHECK_FALSE(shows("Damaged records"));
}

TEST_CASE_METHOD(
    RealLab, "The screen lists what the listener took and refused, and shows a result when asked") {
  const Endpoint place{"127.0.0.1", static_cast<std::uint16_t>(free_port())};
  const Scratch share;
  change_settings(home.path(), {{"exchange", "orders", share.path().string()}});
  sign_in("administrator");
  click("Outbox");
  type("Port on which orders arrive", QString::number(place.port));
  press(Qt::Key_Return);
  CHECK(shows("uses TLS, so certificate and authority"));
  click("Dismiss");
  click("TLS for orders");
  await("Listening on 127.0.0.1");
  const auto send = [&](const std::string& id, const std::string& code) {
    return send_by_mllp(place,
                        "MSH|^~\\&|HIS||||||ORM^O01|" + id +
                            "|P|2.5\rPID|1||V2||Virtual^Two\rORC|NW|" + id + "\rOBR|1|||" + code,
                        id, 60)
        .problem;
  };
  CHECK(send("1", "PFT").empty());
  CHECK_FALSE(send("2", "24627-2").empty());
  await("Refused: ORM^O01 2");
  CHECK(shows("Study 2 is ordered for V2"));
  shoot("arrivals");

  const std::string request = share.write("staged", "01380006311\r\n0113000V1\r\n");
  std::filesystem::last_write_time(
      request, std::filesystem::last_write_time(request) - std::chrono::minutes(1));
  sign_in("physician");
  std::filesystem::rename(request, share / "PFTLPRAX.001");
  lab().outbox()->exchange();
  await([&] { return lab().preview()->pageCount() > 0; }, "the report");
  CHECK(send("3", "PFT").empty());
}

TEST_CASE_METHOD(RealLab,
                 "The lab program leaves the work to a service, and takes it up when that stops") {
  const int port = free_port();
  change_settings(home.path(), {{"exchange", "listen", std::to_string(port)}});
  Running service({build_folder() / "bin/pftlab", "serve"}, home / "log");
  REQUIRE(soon([&] { return is_listening(home.path()); }));
  sign_in("administrator");
  await("They come in on port");
  click("Outbox");
  CHECK(shows("The service is listening"));
  CHECK(service.stop() == 0);
  await("Listening on 127.0.0.1");
}

TEST_CASE_METHOD(RealLab, "Someone with two roles changes between them, and withdraws a report") {
  const Scratch share;
  change_settings(home.path(), {{"exchange", "hl7", share.path().string()}});
  Session administrator(database, "administrator", kOwnPassword);
  set_roles(administrator, "physician", Roles::parse("technician, physician"));
  Session both(database, "physician", kOwnPassword);
  finish_stored(both, 1);
  sign_in("physician");
  click("Test physician");
  click("Be the physician");
  click("Virtual, One");
  press(Qt::Key_Return, Qt::ControlModifier);
  const auto sent = [&] {
    return database.query("SELECT 1 FROM outbox WHERE state = 'sent'").size();
  };
  await([&] { return sent() == 1; }, "the report");
  click("Withdraw…");
  click("It is not this patient's");
  click("Withdraw it");
  CHECK(shows("The report was withdrawn by Test physician"));
  await([&] { return sent() == 2; }, "the withdrawal");
  shoot("withdrawn");
  click("Queue");
  CHECK(shows("Withdrawn"));
}

TEST_CASE("A job that the print server refuses is not called printed") {
  const Scratch folder;
  const std::string port = std::to_string(free_port());
  const Running server(
      {"/usr/bin/python3", source_folder() / "tests/gui/print_server.py", port, folder.path()},
      folder / "log");
  REQUIRE(soon([&] { return read_file(folder / "log").starts_with("ready"); }));
  qputenv("CUPS_SERVER", ("127.0.0.1:" + port).c_str());
  CHECK_THROWS_WITH(print_pdf("%PDF of a test", "jammed"),
                    Contains("was not printed") && Contains("not-accepting"));
  CHECK_THROWS_WITH(print_pdf("%PDF of a test", "absent"), Contains("no printer called"));
  print_pdf("%PDF of a test", "willing");
  CHECK(read_file(folder / "job") == "%PDF of a test");
}

TEST_CASE_METHOD(RealLab, "Earlier results are tried, taken, decided on, searched and undone") {
  const std::string file =
      home.write("old.csv",
                 "Nr,name,birth_date,sex,date,height_cm,FEV1,FVC,TLC box\n"
                 "V1,\"Virtual, Married\",1970-03-25,F,2019-05-02,168,3.0,4.0,\nV2,\"Virtual, "
                 "Two\",1950-01-01,M,2018-01-01,175,2.0,3.0,5.5\n"
                 "V2,\"Virtual, Two\",1950-01-01,M,2019-01-01,175,1.7,2.6,5.1\nV3,\"Virtual, "
                 "Three\",1950-01-01,M,2019-01-01,175,1700,2600,\n");
  sign_in("administrator");
  click("Import");
  click("Choose files");
  pick_files(to_qt(file));
  type("Columns that it does not know", "patient_id=Nr");
  press(Qt::Key_Return);
  await("Visits that would be taken: 2");
  CHECK(shows("looks like millilitres"));
  click("Take them");
  await("Whose are these?");
  shoot("import");
  click("Virtual, Married, 1970-03-25, female, V1");
  shoot("import-doubt");
  click("The same person");
  CHECK_FALSE(shows("Whose are these?"));

  sign_in("physician");
  click("Archive");
  click("Patients and cohorts");
  choose("Result", "FVC (L)");
  type("Fell by at least", "10");
  click("Find them");
  await("Patients found: 1");
  shoot("cohort");
  click("Virtual, Two");
  await("TLC 5.10 L (box)");
  shoot("course");
  click("Close");
  click("Earlier results");
  click("Undo…");
  click("Undo it");
  await("Visits removed: 3. Patients removed: 1.");
}

}  // namespace pftlab::testing
