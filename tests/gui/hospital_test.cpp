#include <arpa/inet.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>

#include "apps/services/exchange/hl7/mllp.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "db/store/access/accounts.hpp"
#include "tests/screen/at_the_screen.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

constexpr const char* kOwnPassword = "only for the tests";

std::uint16_t free_port() {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* general = static_cast<sockaddr*>(static_cast<void*>(&address));
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  REQUIRE(bind(probe, general, size) == 0);
  getsockname(probe, general, &size);
  close(probe);
  return ntohs(address.sin_port);
}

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
  const Endpoint place{"127.0.0.1", free_port()};
  const Scratch share;
  change_settings(home.path(), {{"exchange", "orders", share.path().string()}});
  sign_in("administrator");
  click("Outbox");
  type("Port on which orders arrive", QString::number(place.port));
  press(Qt::Key_Return);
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

}  // namespace pftlab::testing
