#pragma once

#include "daq/recording/recording.hpp"
#include "models/study/trial.hpp"
#include "modules/api/context.hpp"
#include "modules/muscles/manoeuvre.hpp"

namespace pftlab::muscles {

/// One trial for each effort in the recording, or a rejected one if it has none.
std::vector<Trial> analyse_efforts(const Recording& recording, const Manoeuvre& manoeuvre,
                                   const StudyContext& context);

/// In both units.
void set_pressure(Values& values, const Manoeuvre& manoeuvre, double kPa);

}  // namespace pftlab::muscles
