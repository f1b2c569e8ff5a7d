#pragma once

#include "modules/api/procedure.hpp"
#include "modules/api/trace.hpp"

namespace pftlab::walk {

Procedure walk_procedure();
std::vector<Trace> walk_traces();

/// Beside any other test, it warns of a low saturation and notes the lowest.
std::unique_ptr<Controller> oximeter_watch();

}  // namespace pftlab::walk
