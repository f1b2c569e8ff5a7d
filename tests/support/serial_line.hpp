#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace pftlab::testing {

/// The far end of a pseudo-terminal, where a board of the plain protocol would be.
class SerialLine {
 public:
  /// It answers the command to start with `greeting`.
  explicit SerialLine(std::string greeting = "");
  ~SerialLine();
  SerialLine(const SerialLine&) = delete;
  SerialLine& operator=(const SerialLine&) = delete;

  const std::string& path() const { return path_; }
  void send(std::string_view bytes) const;
  /// All that the program has sent.
  std::string heard() const;
  void unplug();

 private:
  int end_ = -1;
  std::string path_;
  mutable std::mutex mutex_;
  std::string heard_;
  std::jthread listener_;
};

/// A line of the plain protocol, with 4 channels unless there are more volts.
std::string plain_frame(std::size_t count, std::vector<double> volts);

}  // namespace pftlab::testing
