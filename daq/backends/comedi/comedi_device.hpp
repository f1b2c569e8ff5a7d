#pragma once

#include <memory>

#include "daq/device/wiring.hpp"

namespace pftlab {

/// The boards of a wiring as one device. Nothing is opened before `start`.
std::unique_ptr<Device> comedi_device(Wiring wiring);

const Backend& comedi_backend();

}  // namespace pftlab
