#pragma once

#include <span>
#include <string_view>

#include "models/physiology/breaths.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/trial.hpp"

namespace pftlab {

// The 95 % intervals of FRC, TLC and RV. A trial's own errors shrink when trials are averaged.
// Those of calibration, dead space and effort are the same in each, and do not.

/// The standard error with which these breaths give the person's usual resting level.
double level_error_L(const RestingLevel& level);

/// Sets the margin of `index`, if the trial has it, from its `own` errors and the shared ones.
void set_margin(Trial& trial, std::string_view index, const Uncertainty& own);

/// Of the `reported` value of `index`, which is a mean over `trials`. Trials that disagree beyond
/// their own errors widen it.
std::optional<double> margin_of_mean(std::span<const Trial* const> trials, const Values& reported,
                                     std::string_view index);

}  // namespace pftlab
