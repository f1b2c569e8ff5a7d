#include "db/store/server_watch.hpp"
#include <sys/socket.h>
#include <utility>

namespace pftlab {

ServerWatch::ServerWatch() : thread_([this](const std::stop_token& closing) { watch(closing); }) {}

void ServerWatch::await(int socket) {
  const std::lock_guard lock(mutex_);
  socket_ = socket;
  deadline_ = std::chrono::steady_clock::now() + kPatience;
}

void ServerWatch::rest() {
  const std::lock_guard lock(mutex_);
  deadline_.reset();
}

bool ServerWatch::has_cut() {
  const std::lock_guard lock(mutex_);
  return std::exchange(has_cut_, false);
}

void ServerWatch::watch(const std::stop_token& closing) {
  std::unique_lock lock(mutex_);
  while (!closing.stop_requested()) {
    wake_.wait_for(lock, closing, std::chrono::milliseconds(250), [] { return false; });
    if (!deadline_ || std::chrono::steady_clock::now() < *deadline_) continue;
    shutdown(socket_, SHUT_RDWR);
    deadline_.reset();
    has_cut_ = true;
  }
}

}  // namespace pftlab
