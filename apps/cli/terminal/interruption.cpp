#include "apps/cli/terminal/interruption.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

namespace pftlab {
namespace {

// A signal handler may touch nothing else.
std::atomic<bool> was_interrupted =
    false;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

}  // namespace

Interruption::Interruption()
    : watch_([this](const std::stop_token& done) {
        while (!done.stop_requested() && !was_interrupted)
          std::this_thread::sleep_for(std::chrono::milliseconds(20));
        if (was_interrupted) source_.request_stop();
      }) {
  for (const int signal : {SIGINT, SIGTERM})
    std::signal(signal, [](int /*signal*/) { was_interrupted = true; });
}

Interruption::~Interruption() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
}

}  // namespace pftlab
