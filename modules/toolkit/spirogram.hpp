#pragma once

#include "daq/recording/recording.hpp"
#include "models/physiology/gas.hpp"

namespace pftlab {

/// Breathing at BTPS, expiration positive.
struct Spirogram {
  Signal volume;
  Signal flow;
  bool flow_was_measured = false;  ///< Otherwise it is the slope of a spirometer's volume.

  void remove_flow_offset(double offset_L_s);
};

/// From `flow_L_s`, `volume_L` or both, corrected as the key `conditions` asks.
Spirogram read_spirogram(const Recording& recording);

/// From the keys, or from a barometer's channel.
double barometric_pressure_kPa(const Recording& recording);
GasConditions room_conditions(const Recording& recording);
/// Of the gas in a spirometer, before anyone has breathed into it. A dry seal adds no water.
GasConditions spirometer_conditions(const GasConditions& room, double temperature_C, bool dry_seal);
GasConditions spirometer_conditions(const Recording& recording);

/// BTPS needs none. ATPS is a spirometer at its own temperature; ATP is a pneumotachometer.
BtpsFactors btps_factors(const Recording& recording);

}  // namespace pftlab
