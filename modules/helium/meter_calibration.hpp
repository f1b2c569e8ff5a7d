#pragma once

#include "modules/api/check.hpp"
#include "modules/toolkit/bench_steps.hpp"

namespace pftlab::helium {

/// Its zero on air, and its span on a certified gas (ECSC 1993, 3.7.1).
Calibration zero_and_span();
/// Its curve, from a serial dilution (ECSC 1993, 3.7.1.2).
Calibration meter_curve();

/// Helium, and then each of `litres` of air. The readings become the keys `helium_1_pct` and so on.
Procedure dilution_series(const DeviceInfo& device, const std::vector<float>& litres);
constexpr int kDilutions = 6;  ///< Of a litre each, in the check.
/// `helium_pct` has the reading before the air and after each litre, less the zero.
std::vector<Figure> linearity_errors(const std::vector<double>& helium_pct);
std::string dilution_key(std::size_t step);

checks::Analyser helium_analyser();

}  // namespace pftlab::helium
