#pragma once

#include "modules/api/test.hpp"

namespace pftlab::walk {

constexpr const char* kWalked = "walk_distance";
constexpr double kDesaturation_pct = 4;

Trial analyse_walk(const Recording& recording);

/// The longer of the walks with the least oxygen, and the lowest saturation among them.
void summarise_walks(TestResult& result);

/// The pulse, and then the saturation.
std::array<Plot, 2> walk_plots(const Trial& trial, const Recording& recording);

}  // namespace pftlab::walk
