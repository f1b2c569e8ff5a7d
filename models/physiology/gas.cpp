#include "models/physiology/gas.hpp"

#include <cmath>

namespace pftlab {
namespace {

double kelvin(double temperature_C) { return 273.15 + temperature_C; }

double dry_pressure_kPa(const GasConditions& gas) {
  return gas.pressure_kPa - saturated_vapour_kPa(gas.temperature_C) * gas.humidity_pct / 100;
}

/// Viscosity of expired gas over that of room air, linear through the 20 and 30 °C rows of ECSC
/// 1993, table 12.
double expired_viscosity_ratio(double temperature_C) {
  return std::lerp(177.62 / 181.50, 180.73 / 185.43, (temperature_C - 20) / 10);
}

}  // namespace

double saturated_vapour_kPa(double temperature_C) {
  // Buck's equation (J Appl Meteorol 20:1527, as revised in 1996). The standard's own parabola
  // holds only from 16 to 37 °C.
  const double t = temperature_C;
  return 0.61121 * std::exp((18.678 - t / 234.5) * t / (257.14 + t));
}

double btps_factor(const GasConditions& gas) {
  return kelvin(kBodyTemperature_C) / kelvin(gas.temperature_C) * dry_pressure_kPa(gas) /
         (gas.pressure_kPa - kBodyVapour_kPa);
}

double stpd_factor(const GasConditions& gas) {
  return kelvin(0) / kelvin(gas.temperature_C) * dry_pressure_kPa(gas) / 101.325;
}

BtpsFactors pneumotachometer_factors(const GasConditions& room, double sensor_temperature_C) {
  // The calibration's room air expanded in the sensor too, which lowered the gain by as much.
  const double calibration_expansion = kelvin(sensor_temperature_C) / kelvin(room.temperature_C);
  const double cooling = btps_factor({sensor_temperature_C, room.pressure_kPa, 100});
  return {.inspiration = btps_factor(room),
          .expiration =
              cooling * calibration_expansion / expired_viscosity_ratio(sensor_temperature_C)};
}

}  // namespace pftlab
