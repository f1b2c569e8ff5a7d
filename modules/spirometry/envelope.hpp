#pragma once

#include "modules/spirometry/rules.hpp"

namespace pftlab::spirometry {

/// The highest flow at each volume, of the curves laid over each other at full inspiration
/// (ECSC 1993, 3.4.9). Only curves whose PEF is within 10 % of the largest take part.
std::vector<Point> envelope_curve(std::span<const Trial* const> trials,
                                  std::span<const Recording> recordings, const Rules& rules);

/// Reports FEF25, 50 and 75 from the envelope, and the largest FEF25-75 of the blows whose FVC is
/// within 5 % of the largest.
void take_envelope_flows(TestResult& result, std::span<const Trial* const> trials,
                         std::span<const Recording> recordings, const Rules& rules);

}  // namespace pftlab::spirometry
