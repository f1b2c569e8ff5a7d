#pragma once

#include "models/study/trial.hpp"
#include "modules/api/context.hpp"
#include "modules/muscles/manoeuvre.hpp"
#include "modules/muscles/settings.hpp"

namespace pftlab::muscles {

/// For a sniff, the best trial gets the mark `enough_kPa`, over which marked weakness is excluded.
void summarise_efforts(TestResult& result, const Manoeuvre& manoeuvre,
                       const MuscleSettings& settings, const Subject& subject);

/// Gives a pressure from another device in both units. Throws InputError if no one gives it.
void complete_typed_pressure(TestResult& result, const Manoeuvre& manoeuvre,
                             const Recording& recording);

}  // namespace pftlab::muscles
