#pragma once

#include "modules/spirometry/blow.hpp"

namespace pftlab::spirometry {

/// The flow when `expired_L` has left the lungs.
double flow_after(const Spirogram& spirogram, const Blow& blow, double expired_L);

/// Every index of the blow, and of the forced inspiration after it, except FET.
void measure(const Spirogram& spirogram, const Blow& blow, const Rules& rules, Values& values);

/// The quotients that follow from the measured indices.
void derive_ratios(Values& values);

}  // namespace pftlab::spirometry
