#pragma once

#include <stop_token>
#include <thread>

namespace pftlab {

/// While it lives, Ctrl+C and SIGTERM ask long work to stop, where they would kill the program.
class Interruption {
 public:
  Interruption();
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::jthread watch_;
};

}  // namespace pftlab
