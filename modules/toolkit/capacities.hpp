#pragma once

#include <span>

#include "models/physiology/breathing.hpp"
#include "models/study/trial.hpp"
#include "modules/api/context.hpp"

namespace pftlab {

// Slow vital capacities, alone or linked to an FRC. Their trials are judged on VC.

/// Gives `trial` the manoeuvre's volumes, times `to_btps`, and the marks by which it is judged.
void store_manoeuvre(Trial& trial, const Manoeuvre& manoeuvre, double to_btps = 1);

/// Likewise, with the volumes that follow from the trial's FRC and the verdict on VC.
void link_manoeuvre(Trial& trial, const Manoeuvre& manoeuvre, double to_btps = 1);

/// Holds each trial's VC against the others and the study's: one that falls well short is
/// half-hearted, and so is a small one without a plateau, unless another agrees with it. A VC that
/// the operator accepted gets the volumes that the program would not vouch for.
void judge_capacities(std::span<Trial> trials, const StudyContext& context);

}  // namespace pftlab
