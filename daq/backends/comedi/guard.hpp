#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

namespace pftlab {

// Comedi's outputs keep their state when a program dies, so a second process watches this one.

/// Starts `pftlab-guard` for a wiring file, and waits until it can reach the outputs.
class GuardLink {
 public:
  explicit GuardLink(const std::string& wiring_path);
  ~GuardLink();
  GuardLink(const GuardLink&) = delete;
  GuardLink& operator=(const GuardLink&) = delete;

  /// Throws DeviceError if the guard has gone, or has had to step in.
  void beat() const;

 private:
  int socket_ = -1;
  pid_t process_ = 0;
};

/// All that the guard meets, so that a test can give it a clock of its own.
struct GuardPost {
  enum class Heard { beat, silence, closed };
  std::function<Heard(int patience_ms)> listen;  ///< For ever if the patience is negative.
  std::function<void()> release;                 ///< Throws unless the outputs read back as off.
  std::function<void(int ms)> pause;
};

/// Returns once the program has gone and the outputs are off.
void keep_guard(const GuardPost& post);

/// The guard's own side: turns every output off when the beats on `socket` stop or it closes.
void guard_outputs(const std::string& wiring_path, int socket);

}  // namespace pftlab
