#pragma once

#include "daq/device/device.hpp"

namespace pftlab::helium {

inline Input meter_input() { return input_named("helium"); }
inline Output helium_valve() { return output_named("helium_valve"); }
inline Cue add_helium() { return cue_named("add_helium"); }

/// What one point of O2 reads as on the meter.
inline ApparatusSize per_oxygen() {
  return {"helium_per_oxygen", {-0.05, 0.05}, 0, {meter_input()}};
}
/// Of a meter that is read by eye.
constexpr ApparatusSize kMeterDivision{"helium_division_pct", {0.001, 0.2}, 0.05};
/// FRC is corrected for what the blood takes up.
constexpr ApparatusSize kCorrectsUptake{"helium_uptake"};

}  // namespace pftlab::helium
