#pragma once

#include "daq/virtual/instrument.hpp"

namespace pftlab::helium {

/// The helium of the virtual circuit: its supply, its meter, and the rigs that are worked by hand.
virtual_lab::InstrumentInfo virtual_meter();

}  // namespace pftlab::helium
