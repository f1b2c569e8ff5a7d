#include "tests/store/test_store.hpp"

#include <unistd.h>

#include <csignal>
#include <fstream>
#include "apps/services/report/document.hpp"
#include "db/store/keys/store_key.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

LabKey by_password(const std::vector<KeySlot>& locked) {
  return unlock_any(locked, kPassword).value().first;
}

Postgres::Postgres() {
  if (geteuid() == 0) run({"chown", "postgres", folder_.path()});
  const Outcome made = run_tool({"initdb", "--no-sync", "--auth=trust", "--username=lab",
                                 "--encoding=UTF8", "--locale=C", "-D", folder_ / "data"});
  if (made.status != 0) throw std::runtime_error(made.err);
  start();
}

Postgres::~Postgres() { stop(); }

Outcome Postgres::run_tool(std::vector<std::string> command) const {
  command[0] = "/usr/lib/postgresql/15/bin/" + command[0];
  // The server refuses to run as root.
  if (geteuid() == 0)
    command.insert(command.begin(),
                   {"setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"});
  command.insert(command.begin(), {"env", "--chdir=" + folder_.path().string()});
  return run(command);
}

void Postgres::start() {
  if (run_tool({"pg_ctl", "start", "--wait", "-D", folder_ / "data", "-l", folder_ / "log", "-o",
                network_ + " -k " + folder_.path().string()})
          .status != 0)
    throw std::runtime_error(read_file(folder_ / "log"));
}

void Postgres::listen_by_tls(int port, const std::string& name) {
  stop();
  std::filesystem::permissions(
      folder_.write("data/server.key", read_file(name + ".private")),
      std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
  folder_.write("data/server.crt", read_file(name + ".pem"));
  if (geteuid() == 0) run({"chown", "postgres", folder_ / "data/server.key"});
  network_ = "-c listen_addresses=127.0.0.1 -c ssl=on -p " + std::to_string(port);
  start();
}

void Postgres::stop() {
  run_tool({"pg_ctl", "stop", "--wait", "-m", "immediate", "-D", folder_ / "data"});
}

void Postgres::signal(int number) const {
  const int server = std::stoi(read_file(folder_ / "data/postmaster.pid"));
  kill(server, number);
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    std::ifstream status(entry.path() / "status");
    for (std::string line; std::getline(status, line);) {
      if (line == "PPid:\t" + std::to_string(server))
        kill(std::stoi(entry.path().filename()), number);
    }
  }
}

TestStore::TestStore(bool on_postgres) : address{folder / "lab.sqlite"} {
  start_headless_qt();
  if (on_postgres) address.postgres = server.emplace().connection();
  add_first_administrator(database.emplace(address),
                          {"administrator", "Test administrator", Role::administrator}, kPassword);
  administrator.emplace(*database, "administrator", kPassword);
  for (const auto& [session, role] : {std::pair(&technician, Role::technician),
                                      {&physician, Role::physician},
                                      {&engineer, Role::engineer}}) {
    const std::string login(to_string(role));
    add_account(*administrator, {login, "Test " + login, role}, kPassword);
    session->emplace(*database, login, kPassword);
  }
  add_patient(*technician, {"V1", "Virtual Müller-Øberg", "1970-03-25", "female", "caucasian"});
}

int TestStore::finished_study(const char* date, double fvc_L) {
  const int number = order_study(*technician, "V1", {{}, "Virtual ward", "Spirometry"},
                                 {{"height_cm", "168"},
                                  {"test_date", date},
                                  {"reference", "gli-2012"},
                                  {"comment", "Lives at the mill"}});
  add_recordings(
      *technician, number,
      {Blow{fvc_L}.as_flow(), Blow{fvc_L - 0.05}.as_flow(), Blow{fvc_L - 0.1}.as_flow()});
  finish_stored(*technician, number);
  return number;
}

void TestStore::sign(int number, const std::string& amendment) {
  sign_stored(
      *physician, seen(number), amendment,
      [](const Study& study, const SignedReport& report, const std::vector<Visit>& earlier) {
        return render_report(study, {{},
                                     {},
                                     earlier,
                                     report.interpretation,
                                     Signature{report.physician, report.stamp.local(),
                                               report.version, report.amendment}});
      });
}

}  // namespace pftlab::testing
