#pragma once

#include "daq/virtual/instrument.hpp"

namespace pftlab::spirometry {

/// A virtual patient's forced blows, and what they get wrong in them.
virtual_lab::InstrumentInfo virtual_blower();

}  // namespace pftlab::spirometry
