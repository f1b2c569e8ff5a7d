#include "tests/support/serial_line.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>
#include <array>
#include <cmath>
#include <utility>

namespace pftlab::testing {

SerialLine::SerialLine(std::string greeting) : end_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) {
  if (end_ < 0 || unlockpt(end_) != 0) throw std::runtime_error("there is no pseudo-terminal");
  path_ = ptsname(end_);
  listener_ =
      std::jthread([this, greeting = std::move(greeting)](const std::stop_token& stop) mutable {
        for (std::array<char, 4096> bytes{}; !stop.stop_requested();) {
          pollfd wait{end_, POLLIN, 0};
          const ssize_t count = poll(&wait, 1, 5) > 0 ? read(end_, bytes.data(), bytes.size()) : 0;
          if (count < 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
          const std::lock_guard lock(mutex_);
          heard_.append(bytes.data(), std::max<ssize_t>(count, 0));
          if (heard_.find("START") != std::string::npos) send(std::exchange(greeting, ""));
        }
      });
}

SerialLine::~SerialLine() { unplug(); }

void SerialLine::send(std::string_view bytes) const {
  for (ssize_t written = 0;
       !bytes.empty() && (written = write(end_, bytes.data(), bytes.size())) > 0;)
    bytes.remove_prefix(written);
}

std::string SerialLine::heard() const {
  const std::lock_guard lock(mutex_);
  return heard_;
}

void SerialLine::unplug() {
  listener_ = {};
  if (end_ >= 0) close(std::exchange(end_, -1));
}

std::string plain_frame(std::size_t count, std::vector<double> volts) {
  volts.resize(std::max<std::size_t>(volts.size(), 4));
  std::string line = fmt::format("D,{}", count % 65536);
  for (const double one : volts) line += fmt::format(",{}", std::lround(one * 1e4));
  unsigned sum = 0;
  for (const unsigned char byte : line) sum ^= byte;
  return fmt::format("{}*{:02X}\r\n", line, sum);
}

}  // namespace pftlab::testing
