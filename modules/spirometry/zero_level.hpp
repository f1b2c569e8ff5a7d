#pragma once

#include "modules/spirometry/blow.hpp"

namespace pftlab::spirometry {

/// A flow that stays the same where a lung's would be none, or would fade.
struct SteadyFlow {
  double flow_L_s = 0;
  double time_s = 0;
};

/// A zero error seen both before the first breath and after the blow, and so safe to remove.
std::optional<double> confirmed_zero_error(const Spirogram& spirogram, const Blow& blow);

/// At the end of the blow or just after it: a zero error, or a leak if negative.
std::optional<SteadyFlow> steady_tail(const Signal& volume, const Blow& blow);

}  // namespace pftlab::spirometry
