#pragma once

#include <memory>

#include "daq/backends/comedi/wiring.hpp"

namespace pftlab {

/// The boards of a wiring as one device. Nothing is opened before `start`.
std::unique_ptr<Device> comedi_device(Wiring wiring);

/// A line for each /dev/comedi node that has a board, or that cannot be opened.
std::vector<std::string> list_boards();

}  // namespace pftlab
