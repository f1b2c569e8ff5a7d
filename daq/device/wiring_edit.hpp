#pragma once

#include <string>
#include <vector>
#include "daq/device/backend.hpp"

namespace pftlab {

/// One channel of a board, and the input or output that it is to carry.
struct WiredChannel {
  std::string channel;
  std::string signal;
  bool is_output = false;
  double gain = 1;
};

/// The text of a wiring with this board and its channels. They replace any lines for the same board
/// or signals, and all else stays as it was written.
std::string with_board(const std::string& text, BoardWiring board,
                       const std::vector<WiredChannel>& channels);

}  // namespace pftlab
