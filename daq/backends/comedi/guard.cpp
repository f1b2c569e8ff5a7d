#include "daq/backends/comedi/guard.hpp"

#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include <thread>
#include "daq/backends/comedi/output_lines.hpp"
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

constexpr int kLongestSilence_ms = 450;
constexpr int kRetry_ms = 20;
constexpr int kParting_ms = 2000;
constexpr int kStartUp_ms = 10000;
constexpr char kReady = 'r';
constexpr char kSteppedIn = 's';

bool is_readable(int socket, int wait_ms) {
  pollfd wait{socket, POLLIN, 0};
  int ready = 0;
  while ((ready = poll(&wait, 1, wait_ms)) < 0 && errno == EINTR) {
  }
  return ready > 0;
}

DeviceError no_guard(const Phrase& cause) {
  return {DeviceError::Kind::lost, phrase("The guard process {}", cause)};
}

}  // namespace

GuardLink::GuardLink(const std::string& wiring_path) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw no_guard("cannot be reached.");
  std::string program = installation_folder() / "lib/pftlab/pftlab-guard";
  std::string wiring = wiring_path;
  std::array<char*, 3> arguments{program.data(), wiring.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  const int failure =
      posix_spawn(&process_, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  socket_ = ends[0];
  char answer = 0;
  if (failure == 0 && is_readable(socket_, kStartUp_ms) && read(socket_, &answer, 1) == 1 &&
      answer == kReady)
    return;
  close(socket_);
  throw no_guard(phrase("did not start, so the outputs may not be used: {}", program));
}

GuardLink::~GuardLink() {
  shutdown(socket_, SHUT_WR);
  // A guard that cannot reach the outputs goes on trying, and is not waited for.
  bool gone = false;
  for (char said = 0; !gone && is_readable(socket_, kParting_ms);)
    gone = read(socket_, &said, 1) <= 0;
  close(socket_);
  waitpid(process_, nullptr, gone ? 0 : WNOHANG);
}

void GuardLink::beat() const {
  if (is_readable(socket_, 0) || send(socket_, ".", 1, MSG_NOSIGNAL | MSG_DONTWAIT) != 1)
    throw no_guard("has stopped, or has made the outputs safe after a stall.");
}

void keep_guard(const GuardPost& post) {
  using Heard = GuardPost::Heard;
  const auto is_released = [&] {
    try {
      post.release();
      return true;
    } catch (const DeviceError&) {
      return false;
    }
  };
  int patience_ms = -1;  // No output is on before the first beat.
  for (Heard heard = Heard::beat; heard != Heard::closed; patience_ms = kLongestSilence_ms) {
    heard = post.listen(patience_ms);
    while (heard != Heard::beat && !is_released()) post.pause(kRetry_ms);
  }
}

void guard_outputs(const std::string& wiring_path, int socket) {
  // It must outlive whatever ends the program, the terminal's signals included.
  setsid();
  for (const int signal : {SIGINT, SIGHUP, SIGTERM, SIGTSTP, SIGPIPE}) std::signal(signal, SIG_IGN);
  const Wiring wiring = read_wiring_without_plugins(wiring_path);
  auto lines = std::make_unique<OutputLines>(wiring);
  send(socket, &kReady, 1, MSG_NOSIGNAL);

  const auto listen = [socket](int patience_ms) {
    std::array<char, 256> beats{};
    if (!is_readable(socket, patience_ms)) return GuardPost::Heard::silence;
    return read(socket, beats.data(), beats.size()) > 0 ? GuardPost::Heard::beat
                                                        : GuardPost::Heard::closed;
  };
  const auto release = [&] {
    send(socket, &kSteppedIn, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
    try {
      lines->write({});
    } catch (const DeviceError&) {
      lines = std::make_unique<OutputLines>(wiring);  // The board may have been plugged in again.
    }
  };
  keep_guard({listen, release,
              [](int ms) { std::this_thread::sleep_for(std::chrono::milliseconds(ms)); }});
}

}  // namespace pftlab
