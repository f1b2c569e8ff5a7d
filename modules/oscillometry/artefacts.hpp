#pragma once

#include "modules/oscillometry/impedance.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::oscillometry {

struct Artefact {
  const Fault* kind = nullptr;
  Range span_s;
};

/// Coughs, swallows and leaks, in the order of time.
std::vector<Artefact> find_artefacts(const Oscillations& waves);

/// Those that the recording holds from their start to their end.
std::vector<Range> whole_breaths(const Oscillations& waves);

}  // namespace pftlab::oscillometry
