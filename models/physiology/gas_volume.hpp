#pragma once

#include "models/physiology/gas.hpp"

namespace pftlab {

/// The conditions at which an amount of gas is stated as a volume.
enum class GasState {
  ambient,    ///< ATP: room air as it is.
  dry,        ///< ATPD: from a cylinder, at the room's temperature.
  saturated,  ///< ATPS: in a spirometer, at its own temperature.
  body,       ///< BTPS
  standard,   ///< STPD
};

/// Only volumes at the same conditions can be added.
template <GasState state>
struct GasVolume {
  double litres = 0;

  friend GasVolume operator+(GasVolume a, GasVolume b) { return {a.litres + b.litres}; }
  friend GasVolume operator-(GasVolume a, GasVolume b) { return {a.litres - b.litres}; }
  friend GasVolume operator*(GasVolume volume, double factor) { return {volume.litres * factor}; }
  friend double operator/(GasVolume a, GasVolume b) { return a.litres / b.litres; }
};

using AmbientVolume = GasVolume<GasState::ambient>;
using DryVolume = GasVolume<GasState::dry>;
using SaturatedVolume = GasVolume<GasState::saturated>;
using BodyVolume = GasVolume<GasState::body>;
using StandardVolume = GasVolume<GasState::standard>;

/// The one way from a volume at some conditions to the same gas at others.
template <GasState from, GasState to>
struct GasConversion {
  double factor = 1;

  GasVolume<to> operator()(GasVolume<from> volume) const { return {volume.litres * factor}; }
  GasVolume<from> back(GasVolume<to> volume) const { return {volume.litres / factor}; }
};

template <GasState from>
using ToBody = GasConversion<from, GasState::body>;

inline ToBody<GasState::ambient> ambient_to_body(const GasConditions& room) {
  return {btps_factor(room)};
}
inline ToBody<GasState::dry> dry_to_body(const GasConditions& room) {
  return {btps_factor({room.temperature_C, room.pressure_kPa, 0})};
}
inline ToBody<GasState::saturated> saturated_to_body(double temperature_C, double pressure_kPa) {
  return {btps_factor({temperature_C, pressure_kPa})};
}
inline GasConversion<GasState::body, GasState::standard> body_to_standard(double pressure_kPa) {
  return {stpd_factor({kBodyTemperature_C, pressure_kPa})};
}

}  // namespace pftlab
