#pragma once

#include <map>

#include "daq/backends/comedi/board.hpp"
#include "daq/backends/comedi/wave_stream.hpp"

namespace pftlab {

/// The digital and analog outputs of a wiring. They are never locked, so that the guard can reach
/// them.
class OutputLines {
 public:
  /// Leaves every output off.
  explicit OutputLines(const Wiring& wiring);

  /// Sets every line that can be reached, and only then throws for one that cannot, or that does
  /// not read back as off when it should.
  void write(Outputs outputs);
  /// Needs calling several times a second while a wave plays. `write` does it too.
  void feed_waves();

 private:
  struct Line {
    OutputWiring wiring;
    const Board* board = nullptr;
    unsigned subdevice = 0;
    unsigned range = 0;
    lsampl_t on_code = 1;
    lsampl_t off_code = 0;
    bool was_on = false;
    std::unique_ptr<WaveStream> wave;  ///< While it plays.
  };

  static Line digital_line(const OutputWiring& output, const Board& board);
  static Line analog_line(const OutputWiring& output, const Board& board);
  static void set(const Line& line, bool on);
  static void require_off(const Line& line);

  void follow(Line& line, Outputs outputs);

  std::vector<BoardWiring> board_wirings_;
  std::map<std::size_t, Board> boards_;
  std::vector<Line> lines_;
};

}  // namespace pftlab
