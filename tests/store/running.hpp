#pragma once

#include <QProcess>
#include <functional>
#include <stdexcept>
#include <thread>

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
    if (!process_.waitForStarted()) throw std::runtime_error(command.front() + " does not start");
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
  qint64 id() const { return process_.processId(); }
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

}  // namespace pftlab::testing
