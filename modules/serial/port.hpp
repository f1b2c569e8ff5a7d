#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include "daq/device/backend.hpp"

class QThread;

namespace pftlab::serial {

/// An open serial port. Qt ties one to a thread, so it has its own, and any other may use it.
/// Failures are DeviceErrors that name it.
class Port {
 public:
  Port(std::string path, int baud);
  ~Port();
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;

  /// All that has arrived. Neither waits.
  std::string take();
  void send(std::string_view bytes);
  /// Until the driver has all that was sent.
  void flush();

 private:
  void serve(int baud);
  void require_sound() const;

  std::string path_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::string arrived_;
  std::string to_send_;
  bool is_open_ = false;
  bool is_sending_ = false;
  bool should_close_ = false;
  Phrase failure_;
  std::unique_ptr<QThread> thread_;
};

std::vector<FoundBoard> find_ports();

}  // namespace pftlab::serial
