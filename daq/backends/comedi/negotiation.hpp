#pragma once

#include "daq/backends/comedi/board.hpp"

namespace pftlab {

/// A streaming command that a board's driver has accepted. Its `chanlist` is left for the caller to
/// point at `channels`.
struct AgreedCommand {
  comedi_cmd command{};
  std::vector<unsigned> channels;  ///< Packed. It may hold more than was asked for.
  double period_s = 0;
};

/// Tries each way of pacing the scans, and each way of listing the channels, that some driver asks
/// for. `inputs` are in rising order of their channels.
AgreedCommand negotiate(const Board& board, unsigned subdevice,
                        const std::vector<InputWiring>& inputs, double period_s);

}  // namespace pftlab
