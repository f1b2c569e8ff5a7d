#pragma once

#include <string>
#include "daq/backends/comedi/board.hpp"

namespace pftlab {

/// An output's waveform on an analog channel, paced by the board. Little of it is queued, so it
/// ends by itself soon after the program stalls.
class WaveStream {
 public:
  /// The wave swings about `middle`, and reaches `top` at its height of 1.
  WaveStream(const BoardWiring& board, unsigned subdevice, unsigned packed_channel,
             std::span<const double> waveform, lsampl_t middle, lsampl_t top);
  ~WaveStream();
  WaveStream(const WaveStream&) = delete;
  WaveStream& operator=(const WaveStream&) = delete;

  void feed();

 private:
  Board board_;
  unsigned subdevice_;
  unsigned channel_;
  std::string second_;  ///< As the board takes it.
  std::size_t sample_bytes_ = sizeof(sampl_t);
  std::size_t next_ = 0;
};

}  // namespace pftlab
