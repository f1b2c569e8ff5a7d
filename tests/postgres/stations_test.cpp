#include <atomic>
#include <thread>

#include <csignal>
#include <future>
#include "daq/recording/formats/writer.hpp"
#include "db/backup/restore.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/certificates.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using namespace std::chrono_literals;

TEST_CASE("Eight stations write at once through a server's crash, each trial exactly once") {
  constexpr int stations = 8;
  constexpr int each = 20;
  TestStore store(true);
  order_study(*store.technician, "V1", {}, {});
  const std::string samples = to_text(Blow{.duration_s = 2}.as_flow(100));
  std::atomic<int> made = 0;
  std::vector<std::jthread> threads(stations);
  for (int station = 0; station < stations; ++station) {
    threads[station] = std::jthread([&, station] {
      Database database(store.address);
      Session session(database, *store.technician);
      const std::string spool = "spool" + std::to_string(station);
      for (int k = 0; k < each; ++k, ++made) {
        store.folder.write(spool + "/trial.csv",
                           "# study: 1\n# trial_id: " + std::to_string(station * each + k) + "\n" +
                               samples + "# end of recording\n");
        while (!deliver_trials(session, store.folder / spool).problems.empty())
          std::this_thread::sleep_for(50ms);
      }
    });
  }
  while (made < stations * each / 4) std::this_thread::sleep_for(1ms);
  store.server->stop();
  store.server->start();
  threads.clear();

  Database database(store.address);
  Session session(database, *store.technician);
  CHECK(std::ssize(open_study(session, 1).trials) == std::ptrdiff_t{stations} * each);
  CHECK(open_study(session, 1).revision == 1 + stations * each);
  CHECK(check_store(store.address).empty());
}

TEST_CASE("A station without its server says so, and keeps the trial") {
  TestStore store(true);
  order_study(*store.technician, "V1", {}, {});
  const std::string text = "# study: 1\n# trial_id: one\n" + to_text(Blow().as_flow());
  const std::string waiting = store.folder.write("spool/1.csv", text);
  store.server->stop();
  for (int attempt = 0; attempt < 2; ++attempt)
    CHECK_THAT(text_of(deliver_trials(*store.technician, store.folder / "spool").problems.at(0)),
               Contains("database server") && Contains(waiting));
  store.server->start();
  CHECK(deliver_trials(*store.technician, store.folder / "spool").sent == 1);
  // As if the server's answer had been lost.
  store.folder.write("spool/1.csv", text);
  CHECK(deliver_trials(*store.technician, store.folder / "spool").problems.empty());
  CHECK(open_study(*store.technician, 1).trials.size() == 1);
}

TEST_CASE("A server that goes silent is given up, and the trial waits in the spool") {
  TestStore store(true);
  order_study(*store.technician, "V1", {}, {});
  const std::string waiting = store.folder.write(
      "spool/1.csv", "# study: 1\n# trial_id: one\n" + to_text(Blow().as_flow()));
  store.server->signal(SIGSTOP);
  // On the open connection, and then on a new one.
  for (int attempt = 0; attempt < 2; ++attempt)
    CHECK_THAT(text_of(deliver_trials(*store.technician, store.folder / "spool").problems.at(0)),
               Contains("database server") && Contains(waiting));
  store.server->signal(SIGCONT);
  CHECK(deliver_trials(*store.technician, store.folder / "spool").sent == 1);
  CHECK(open_study(*store.technician, 1).trials.size() == 1);
}

TEST_CASE("A lab moves from SQLite to PostgreSQL, and goes on sharing its checks") {
  TestStore store(false);
  store.sign(store.finished_study());
  QualityStore checks(*store.database);
  checks.add({.id = "before", .check = "ambient"}, nullptr);
  const Postgres server;
  Database shared({store.address.file, false, server.connection()});
  store.database->copy_into(shared);
  CHECK(check_store(shared.address()).empty());
  Session physician(shared, "physician", kPassword);
  CHECK(export_study(physician, 1, true) == export_study(*store.physician, 1, true));

  const Recording strokes = Blow().as_flow();
  checks.add({.id = "after", .check = "syringe"}, &strokes);
  for (int repeat = 0; repeat < 2; ++repeat) share_quality_records(*store.database, shared);
  CHECK(QualityStore(shared).log().checks.size() == 2);
  CHECK(to_text(QualityStore(shared).raw("after")) == to_text(strokes));
}

TEST_CASE("A station that hangs in the middle of its turn loses that turn") {
  TestStore store(true);
  std::promise<void> hangs;
  std::promise<void> wakes;
  auto hung = std::async(std::launch::async, [&] {
    Database database(store.address);
    database.transaction([&] {
      hangs.set_value();
      wakes.get_future().wait();
    });
  });
  hangs.get_future().wait();
  // It would give up after 7 s.
  CHECK_NOTHROW(order_study(*store.technician, "V1", {}, {}));
  wakes.set_value();
  CHECK_THROWS(hung.get());
}

TEST_CASE("The server is given as a URL too, and its certificate is checked") {
  TestStore store(true);
  const Scratch files;
  issue_certificates(files);
  const int port = free_port();
  const auto connects = [&](const char* authority) {
    Database({store.address.file, false,
              fmt::format("postgresql://lab@127.0.0.1:{}/postgres?sslmode=require&sslrootcert={}",
                          port, files / authority)})
        .version();
  };
  store.server->listen_by_tls(port, files / "misnamed");
  CHECK_THROWS_WITH(connects("authority.pem"), Contains("does not match host name"));
  store.server->listen_by_tls(port, files / "hospital");
  CHECK_THROWS_WITH(connects("stranger.pem"), Contains("certificate verify failed"));
  CHECK_NOTHROW(connects("authority.pem"));
}

}  // namespace pftlab::testing
