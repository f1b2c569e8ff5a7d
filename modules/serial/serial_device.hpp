#pragma once

#include "daq/device/wiring.hpp"

namespace pftlab::serial {

Backend serial_backend();

}  // namespace pftlab::serial
