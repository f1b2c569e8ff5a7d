#pragma once

#include <map>

#include "daq/backends/comedi/board.hpp"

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

 private:
  struct Line {
    OutputWiring wiring;
    const Board* board = nullptr;
    unsigned subdevice = 0;
    unsigned range = 0;
    lsampl_t on_code = 1;
    lsampl_t off_code = 0;
    bool was_on = false;
  };

  static Line digital_line(const OutputWiring& output, const Board& board);
  static Line analog_line(const OutputWiring& output, const Board& board);
  static void set(const Line& line, bool on);
  static void require_off(const Line& line);

  std::map<std::size_t, Board> boards_;
  std::vector<Line> lines_;
};

}  // namespace pftlab
