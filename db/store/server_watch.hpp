#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

namespace pftlab {

/// Cuts a connection whose server has gone silent. TCP's own timeouts miss a server that hangs
/// while its machine still answers, and Qt's driver waits without a limit.
class ServerWatch {
 public:
  static constexpr std::chrono::seconds kPatience{7};

  ServerWatch();

  /// From now on, an answer is awaited on `socket`.
  void await(int socket);
  void rest();
  /// Whether it has cut a connection since this was last asked.
  bool has_cut();

 private:
  void watch(const std::stop_token& closing);

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  int socket_ = -1;
  bool has_cut_ = false;
  std::jthread thread_;
};

}  // namespace pftlab
