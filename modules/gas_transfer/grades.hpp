#pragma once

#include "models/study/trial.hpp"
#include "modules/gas_transfer/settings.hpp"

namespace pftlab::gas_transfer {

/// Holds each breath against the largest VC and the others, and limits its verdict by its grade.
/// The grade becomes the trial's mark `grade`, from 0 for A.
void grade_trials(std::span<Trial> trials, std::optional<double> largest_vc_L,
                  const TransferSettings& settings);

}  // namespace pftlab::gas_transfer
