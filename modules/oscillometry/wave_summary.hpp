#pragma once

#include "modules/api/test.hpp"

namespace pftlab::oscillometry {

/// The mean of the trials that agree, with the grade of the set.
void summarise_waves(TestResult& result, const Subject& subject);

/// Two plots for each trial: the breaths that count, and the spectrum.
std::vector<Plot> wave_plots(const TestResult& result, std::span<const Recording> recordings);

}  // namespace pftlab::oscillometry
