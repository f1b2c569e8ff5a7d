#pragma once

#include <span>
#include "models/study/trial.hpp"
#include "modules/gas_transfer/measurement.hpp"

namespace pftlab::gas_transfer {

/// Gives a trial that has its TLCO the 95 % intervals, and the estimate of the whole lung.
void add_margins_and_estimate(Trial& trial, const Measurement& found);

/// Likewise for the mean of `pool`.
void summarise_margins_and_estimate(TestResult& result, std::span<const Trial* const> pool);

}  // namespace pftlab::gas_transfer
