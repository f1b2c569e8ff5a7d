#pragma once

namespace pftlab {

constexpr double kBodyTemperature_C = 37.0;
constexpr double kBodyVapour_kPa = 6.28;
constexpr double kCmH2OPerKPa = 10.197;

/// The state of a volume of gas.
struct GasConditions {
  double temperature_C = 0;
  double pressure_kPa = 0;
  double humidity_pct = 100;
};

double saturated_vapour_kPa(double temperature_C);

/// Turns a volume at `gas` into the volume that it takes up in the lungs (ECSC 1993, 3.3).
double btps_factor(const GasConditions& gas);

/// Turns a volume at `gas` into its dry volume at 0 °C and 101.325 kPa.
double stpd_factor(const GasConditions& gas);

struct BtpsFactors {
  double inspiration = 1;
  double expiration = 1;
};

/// For a pneumotachometer calibrated with `room` air, whose gas takes on the sensor's temperature
/// (ECSC 1993, appendix A). An unheated sensor is at the room's.
BtpsFactors pneumotachometer_factors(const GasConditions& room, double sensor_temperature_C);

}  // namespace pftlab
