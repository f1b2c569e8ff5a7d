#pragma once

#include "modules/toolkit/flushing.hpp"

namespace pftlab::steps {

constexpr double kDosedHelium_pct = 10;

/// Until helium has stopped changing; then its reading becomes `key`.
std::vector<Step> read_helium(const DeviceInfo& device, const std::string& key);

/// Flushes, zeroes the warm meter on air, adds oxygen, adds helium and, if `with_air`, adds `air_L`
/// of air (ECSC 1993, 3.7.1.1). Leaves the keys that the analysis needs.
Procedure with_helium_circuit(const DeviceInfo& device, double air_L, bool with_air);

/// The O2 to reach in `gas_L` of air, so that helium and then `air_L` dilute it to the wanted
/// level.
double oxygen_before_dilution_pct(double gas_L, double air_L);

}  // namespace pftlab::steps
