#pragma once

#include "modules/spirometry/rules.hpp"

namespace pftlab::spirometry {

/// How near the two largest values must lie under `rules`.
double repeatability_limit_L(const Rules& rules, const Subject& subject, double largest_L,
                             double fvc_L);

/// The gap between the two largest; nothing for fewer.
std::optional<double> gap_of_largest(std::vector<double> values);

/// A to F or U, for FEV1 or FVC (ATS/ERS 2019, table 10).
char grade(std::span<const Trial> trials, std::string_view index, const Subject& subject);

}  // namespace pftlab::spirometry
