#pragma once

#include "modules/api/test.hpp"

namespace pftlab::blood_gas {

constexpr double kMmHgPerKPa = 7.50062;
constexpr double kAir_pct = 21;

std::shared_ptr<const Test> blood_gas_test();

/// Whether the patient breathed room air, as is assumed without an FiO2.
inline bool is_on_air(const Values& values) {
  return values.find("FiO2").value_or(kAir_pct) < kAir_pct + 1;
}

}  // namespace pftlab::blood_gas
