#pragma once

#include "models/physiology/breaths.hpp"
#include "models/study/trial.hpp"

namespace pftlab::spirometry {

/// A spirogram without its drift, and one trial for each vital capacity in it.
struct SlowSession {
  Signal volume;
  std::vector<Trial> trials;
};

/// The resting level is stable once three breaths end within `stable_share` of the tidal volume.
SlowSession find_slow_manoeuvres(const Signal& volume, double stable_share,
                                 std::optional<double> rest_at_s = {});

}  // namespace pftlab::spirometry
