#pragma once

#include <QProcess>
#include <thread>

#include "apps/services/station/records.hpp"
#include "tests/store/certificates.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

/// A program beside the test, which is killed with it.
class Running {
 public:
  explicit Running(const std::vector<std::string>& command, const std::string& log) {
    QStringList words;
    for (const std::string& word : command) words << QString::fromStdString(word);
    process_.setProcessChannelMode(QProcess::MergedChannels);
    process_.setStandardOutputFile(QString::fromStdString(log), QIODevice::Append);
    process_.start(words.front(), words.mid(1));
    REQUIRE(process_.waitForStarted());
  }
  ~Running() {
    process_.kill();
    process_.waitForFinished();
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;

  bool has_ended(int patience_ms = 0) {
    return process_.state() == QProcess::NotRunning || process_.waitForFinished(patience_ms);
  }
  /// As systemd does. Returns its exit status.
  int stop() {
    process_.terminate();
    return has_ended(60'000) ? status() : -1;
  }
  int status() const {
    return process_.exitStatus() == QProcess::NormalExit ? process_.exitCode() : -1;
  }

 private:
  QProcess process_;
};

inline bool soon(const std::function<bool()>& holds, int patience_s = 60) {
  for (int k = 0; k < 20 * patience_s && !holds(); ++k)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  return holds();
}

/// A real lab, whose home is the store's folder.
struct ServedLab : TestStore {
  ServedLab() : TestStore(false) {}

  static std::vector<std::string> command_in(const std::string& home,
                                             std::vector<std::string> words) {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + home, build_folder() / "bin/pftlab"});
    return words;
  }
  Outcome pftlab(const std::vector<std::string>& words,
                 const std::string& typed = std::string(kPassword) + '\n') const {
    return run(command_in(folder.path(), words), typed);
  }
  std::string done(const std::vector<std::string>& words) const {
    const Outcome outcome = pftlab(words);
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out + outcome.err;
  }

  /// `clock` is an offset as libfaketime takes it, such as +2h.
  std::unique_ptr<Running> serve(const std::string& clock = "") const {
    std::vector<std::string> command = command_in(folder.path(), {"serve"});
    if (!clock.empty()) {
      const std::string library(
          trimmed(run({"faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD"}).out));
      command.insert(command.begin() + 1, {"LD_PRELOAD=" + library, "FAKETIME=" + clock,
                                           "FAKETIME_DONT_FAKE_MONOTONIC=1"});
    }
    return std::make_unique<Running>(command, folder / "service.log");
  }

  int count(const std::string& rows) {
    return database->query("SELECT COUNT(*) FROM " + rows).at(0).whole(0);
  }
};

}  // namespace pftlab::testing
