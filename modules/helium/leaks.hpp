#pragma once

#include <optional>

#include "modules/helium/rebreathing.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::helium {

struct Loss {
  const Fault* fault = nullptr;
  double time_s = 0;
};

/// Gas or helium that has left the circuit by the time of the reading: as a jump of the bell, as a
/// step in helium, or as a fall that does not fade. Each limit grows with this patient's own
/// scatter. The live test and the analysis both ask this. In lungs that
/// are known to mix well, a leak can be told sooner.
std::optional<Loss> find_loss(const Rebreathing& run, std::optional<bool> obstruction,
                              bool is_live = false);

extern const Fault kVolumeStep;

}  // namespace pftlab::helium
