#pragma once

#include <comedilib.h>

#include <array>
#include <string>

/// A board, with the rules that its driver has in Linux 6.1. Its path is its driver's name.
/// Subdevice 0 has 16 analog inputs, each of which reads a tenth of its number in volts, and
/// subdevices 1 and 2 have 8 digital lines each.
struct comedi_t_struct {
  std::string driver;
  std::array<int, 2> stream{-1, -1};
};

namespace pftlab::testing {

struct DigitalLines {
  std::array<unsigned, 3> levels{};  ///< By subdevice.
  unsigned stuck_high = 0;
};
DigitalLines& digital_lines();

/// Subdevice 3.
struct AnalogOutput {
  std::array<comedi_range, 2> ranges{{{0, 5, UNIT_volt | RF_EXTERNAL}, {0, 10, UNIT_volt}}};
  double volts_at_code_0 = 0;
  std::pair<unsigned, unsigned> written;  ///< The range and the code.
};
inline AnalogOutput& analog_output() {
  static AnalogOutput output;
  return output;
}

}  // namespace pftlab::testing
