#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::conditioning {

/// Keeps the flow sensor warm, and does what each step asks of the circuit.
std::unique_ptr<Controller> make_conditioner();

}  // namespace pftlab::conditioning
