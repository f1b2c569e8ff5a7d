#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <set>

#include "daq/recording/formats/writer.hpp"
#include "daq/recording/spool.hpp"
#include "db/backup/restore.hpp"
#include "db/backup/store_check.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Recording trial_numbered(int number) {
  return with_keys(Blow{.fvc_L = 3 + number * 1e-4, .duration_s = 2}.as_flow(100),
                   {{"study", "1"}, {"trial_id", std::to_string(number)}});
}

/// Spools and stores trials until it is killed, and tells the pipe of each that the store has
/// taken.
[[noreturn]] void write_for_ever(TestStore& store, int first, int pipe) {
  Database database(store.address);
  Session session(database, *store.technician);
  for (int number = first;; ++number) {
    {
      Spool spool(store.folder / ("spool/" + std::to_string(number) + ".csv"));
      spool.append(to_text(trial_numbered(number)));
      spool.finish();
    }
    if (!deliver_trials(session, store.folder / "spool").problems.empty() ||
        write(pipe, &number, sizeof number) < 0)
      _exit(1);
  }
}

}  // namespace

TEST_CASE("A writer killed at 200 moments loses no acknowledged trial") {
  TestStore store(false);
  order_study(*store.technician, "V1", {}, {});
  std::mt19937 random(1);
  std::set<int> acknowledged;
  for (int round = 0; round < 200; ++round) {
    std::array<int, 2> ends{};
    REQUIRE(pipe(ends.data()) == 0);
    const pid_t writer = fork();
    if (writer == 0) write_for_ever(store, 100 * round, ends[1]);
    close(ends[1]);
    // The moment is counted from its first trial, so that a slow disk still sees kills in
    // mid-write.
    int number = 0;
    REQUIRE(read(ends[0], &number, sizeof number) > 0);
    usleep(random() % 15000);
    kill(writer, SIGKILL);
    waitpid(writer, nullptr, 0);
    do acknowledged.insert(number);
    while (read(ends[0], &number, sizeof number) > 0);
    close(ends[0]);
  }
  CHECK(deliver_trials(*store.technician, store.folder / "spool").problems.empty());
  CHECK(check_store(store.address).empty());
  for (const StoredTrial& trial : open_study(*store.technician, 1).trials) {
    const int number = std::stoi(trial.id);
    const bool whole = to_text({.channels = trial.recording.channels}) ==
                       to_text({.channels = trial_numbered(number).channels});
    CHECK((whole || (trial.recording.text("interrupted") && !acknowledged.contains(number))));
    acknowledged.erase(number);
  }
  CHECK(acknowledged.empty());
}

TEST_CASE("A full disk is reported, and keeps the trial until there is room") {
  TestStore store(false);
  order_study(*store.technician, "V1", {}, {});
  const std::string waiting = store.folder.write(
      "spool/1.csv", to_text(with_keys(with_noise(Blow().as_flow(1000), "flow_L_s", 0.01),
                                       {{"study", "1"}, {"trial_id", "1"}})));
  store.database->query("PRAGMA max_page_count = 1");  // SQLite takes that as its present size.
  CHECK_THAT(text_of(deliver_trials(*store.technician, store.folder / "spool").problems.at(0)),
             Contains("disk is full") && Contains(waiting));
  store.database->query("PRAGMA max_page_count = 1000000");
  CHECK(deliver_trials(*store.technician, store.folder / "spool").sent == 1);
  CHECK(check_store(store.address).empty());
}

TEST_CASE("A cut-off file and an edited audit row are reported") {
  TestStore store(false);
  store.finished_study();
  const std::string bytes = read_file(store.address.file);
  store.folder.write("cut.key", read_file(store.folder / "lab.key"));
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{100}, bytes.size() / 2, bytes.size() - 4096})
    CHECK_FALSE(check_store({store.folder.write("cut.sqlite", bytes.substr(0, size))}).empty());
  store.database->query("UPDATE audit SET detail = 'nothing' WHERE serial = 2");
  CHECK_THAT(text_of(check_store(store.address).at(0)), Contains("audit entry 2"));
}

}  // namespace pftlab::testing
