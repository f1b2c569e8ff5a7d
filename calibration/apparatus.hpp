#pragma once

#include <vector>
#include "calibration/check.hpp"

namespace pftlab {

// What the apparatus does to a result, where the wiring leaves that open.

/// The calibration that asks for each figure which is missing.
Check apparatus_check();

/// Its answers, as keys of a trial. Those that the wiring has given since are left out.
std::vector<Key> stated_apparatus(const QualityLog& log, const DeviceInfo& device);

/// The effects that are still not corrected.
std::vector<Phrase> accuracy_notices(const QualityLog& log, const DeviceInfo& device);

}  // namespace pftlab
