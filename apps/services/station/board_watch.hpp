#pragma once

#include <atomic>
#include <mutex>
#include <thread>
#include "daq/device/backend.hpp"

namespace pftlab {

/// Reads every channel of a board that is not wired yet, on a thread of its own. It drives nothing.
class BoardWatch {
 public:
  struct Sight {
    std::vector<std::optional<double>> values;  ///< In the order of the layout's inputs.
    Phrase state;
  };

  BoardWatch(const BoardWiring& board, const BoardLayout& layout);

  Sight latest() const;

 private:
  void watch(Device& device, std::size_t channels, const std::stop_token& stop);

  mutable std::mutex mutex_;
  Sight sight_;
  std::jthread thread_;
};

}  // namespace pftlab
