#pragma once

#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/access/accounts.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

constexpr const char* kPassword = "only for the tests";

/// Opens a backup as the administrator would.
LabKey by_password(const std::vector<KeySlot>& locked);

/// Debian's PostgreSQL in a scratch folder, reached by a socket there and by nothing else.
class Postgres {
 public:
  Postgres();
  ~Postgres();
  Postgres(const Postgres&) = delete;
  Postgres& operator=(const Postgres&) = delete;

  void start();
  /// Restarts it on loopback too, with the files NAME.pem and NAME.private.
  void listen_by_tls(int port, const std::string& name);
  /// As a crash would.
  void stop();
  /// To the server and each of its connections.
  void signal(int number) const;
  std::string connection() const {
    return "host=" + folder_.path().string() + " dbname=postgres user=lab";
  }

 private:
  Outcome run_tool(std::vector<std::string> command) const;
  Scratch folder_;
  std::string network_ = "-c listen_addresses=";
};

/// A store with one account of each role, whose login is the role's name, and the patient V1.
/// It is in PostgreSQL if asked, or if PFTLAB_TEST_POSTGRES is set.
struct TestStore {
  explicit TestStore(bool on_postgres = std::getenv("PFTLAB_TEST_POSTGRES") != nullptr);

  /// A study of V1 with three blows, ready for reading.
  int finished_study(const char* date = "2024-05-02", double fvc_L = 4);
  Seen seen(int number) { return {number, open_study(*technician, number).revision}; }
  void sign(int number, const std::string& amendment = "");

  Scratch folder;
  std::optional<Postgres> server;
  StoreAddress address;
  std::optional<Database> database;
  std::optional<Session> administrator;
  std::optional<Session> technician;
  std::optional<Session> physician;
  std::optional<Session> engineer;
};

}  // namespace pftlab::testing
