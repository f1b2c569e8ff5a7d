#pragma once

#include <optional>
#include "models/physiology/uneven_lung.hpp"
#include "modules/nitrogen/washout.hpp"

namespace pftlab::nitrogen {

// What a finished washout says of uneven ventilation, beyond its LCI.

/// In 1/L (Robinson et al., Eur Respir J 2013;41:507).
struct PlateauSlopes {
  double conductive = 0;
  double acinar = 0;
};

/// Nothing unless enough quiet breaths lie between 1.5 and 6 turnovers.
std::optional<PlateauSlopes> plateau_slopes(const Washout& run);

/// The whole lung at the switch, by a model that also allows for the body's own nitrogen.
std::optional<Estimate> whole_lung_L(const Washout& run, const Recording& recording);

}  // namespace pftlab::nitrogen
