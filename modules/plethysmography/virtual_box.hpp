#pragma once

#include "daq/virtual/instrument.hpp"

namespace pftlab::plethysmography {

/// A sealed box with its pump, flask and loudspeaker, and how a patient pants in it.
virtual_lab::InstrumentInfo virtual_box();

}  // namespace pftlab::plethysmography
