#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <random>

#include "apps/services/report/document.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

/// All that a reader is given of a study. Nothing where the store says that it is damaged.
std::optional<std::string> as_read(const StoreAddress& address, int number) {
  try {
    Database database(address);
    const StoredStudy study = read_study(database, number);
    if (std::ranges::any_of(study.trials,
                            [](const StoredTrial& trial) { return !trial.damage.empty(); }))
      return std::nullopt;
    std::string all =
        inputs_text(study) + study.draft + study.order.request + to_json(analyse_stored(study));
    for (const SignedReport& report : study.reports)
      all += report.physician + report.interpretation + report.result + report.pdf;
    return all;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace

TEST_CASE(
    "A flipped bit in each of 200 copies of a store is harmless or named, and gives no wrong "
    "number") {
  TestStore store(false);
  store.sign(store.finished_study());
  store.finished_study("2025-05-02", 3.5);
  const std::array truth{as_read(store.address, 1).value(), as_read(store.address, 2).value()};
  const std::string sound = read_file(store.address.file);
  std::mt19937 random(1);
  int named = 0;
  store.folder.write("flipped.key", read_file(store.folder / "lab.key"));
  for (int copy = 0; copy < 200; ++copy) {
    // Most of a small store is empty pages and PDF, so half of the flips aim at text and headers.
    std::size_t place = random() % sound.size();
    while (copy % 2 == 0 &&
           (sound[place] == 0 ||
            sound.substr(place, 6).find_first_not_of(
                "0123456789abcdefghijklmnopqrstuvwxyz_-.=:\" \n") != std::string::npos))
      place = random() % sound.size();
    std::string bytes = sound;
    bytes[place] = static_cast<char>(bytes[place] ^ (1U << (random() % 8)));
    const StoreAddress flipped{store.folder.write("flipped.sqlite", bytes)};
    INFO("byte " << place);
    const bool is_named = !check_store(flipped).empty();
    named += is_named ? 1 : 0;
    for (const int number : {1, 2}) {
      const auto read = as_read(flipped, number);
      CHECK((read ? *read == truth.at(number - 1) : is_named));
    }
  }
  CHECK(named > 40);
}

/// Whether another process holds SQLite's write lock, which opening a store takes only to migrate
/// it.
static bool is_being_written(const std::filesystem::path& store) {
  // The lock-byte page: sqlite.org/fileformat2.html, section 1.4
  struct flock lock {
    .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = 0x40000001, .l_len = 1
  };
  const int file = open(store.c_str(), O_RDWR);
  const bool is_held = fcntl(file, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
  close(file);
  return is_held;
}

TEST_CASE("A kill at any moment of the first release's migration loses nothing") {
  start_headless_qt();
  const Scratch released;
  REQUIRE(run({"tar", "-xzf", source_folder() / "tests/db/frozen/release-1.tar.gz", "-C",
               released.path()})
              .status == 0);
  const std::string original = read_file(released / "virtual.sqlite");
  const StoreAddress undisturbed{released.write("whole/lab.sqlite", original), true};
  const auto began = std::chrono::steady_clock::now();
  Database(undisturbed).version();
  const auto takes_us = std::chrono::duration_cast<std::chrono::microseconds>(
                            std::chrono::steady_clock::now() - began)
                            .count();
  const std::string truth = as_read(undisturbed, 1).value();

  int inside = 0;
  for (int round = 0; round < 25 || (inside < 3 && round < 1000); ++round) {
    const StoreAddress copy{released.write(std::to_string(round) + "/lab.sqlite", original), true};
    const pid_t migrating = fork();
    if (migrating == 0) _exit(Database(copy).version() == migrations().size() ? 0 : 1);
    usleep(takes_us * (round % 25) / 22);
    kill(migrating, SIGSTOP);
    int state = 0;
    waitpid(migrating, &state, WUNTRACED);
    if (WIFSTOPPED(state)) {
      if (is_being_written(copy.file)) ++inside;
      kill(migrating, SIGKILL);
      waitpid(migrating, nullptr, 0);
    }
    CHECK((as_read(copy, 1) == truth));
    CHECK(check_store(copy).empty());
  }
  CHECK(inside >= 3);
}

}  // namespace pftlab::testing
