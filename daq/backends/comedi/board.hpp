#pragma once

#include <comedilib.h>

#include <memory>

#include "daq/device/wiring.hpp"

namespace pftlab {

/// An open Comedi device. Failures are DeviceErrors that name it.
class Board {
 public:
  /// An empty model takes any.
  explicit Board(const BoardWiring& wiring);

  comedi_t* get() const { return handle_.get(); }
  std::string model() const { return comedi_get_board_name(get()); }
  /// The first of a type that has the `flags`.
  std::optional<unsigned> find_subdevice(int type, unsigned flags = 0) const;
  /// The narrowest range in volts that spans `wanted`.
  unsigned find_range(unsigned subdevice, unsigned channel, Range wanted) const;
  /// Between codes and volts, from the board's calibration file where it needs one.
  comedi_polynomial_t converter(unsigned subdevice, unsigned channel, unsigned range,
                                comedi_conversion_direction direction) const;

  DeviceError error(const Phrase& cause) const {
    return {DeviceError::Kind::lost, phrase("{}: {}", path_, cause)};
  }
  /// Throws for a negative `result`, with comedilib's own reason.
  int checked(int result, const Phrase& doing) const;

 private:
  std::string path_;
  std::unique_ptr<comedi_t, int (*)(comedi_t*)> handle_;
};

}  // namespace pftlab
