#pragma once

#include <vector>
#include "calibration/schedule.hpp"

namespace pftlab {

/// What is done in one go in the guided round.
struct RoundStop {
  std::vector<const Check*> checks;  ///< Several where one exposure to a gas serves them all.
  bool calibrates = false;

  std::string_view tool() const { return checks.front()->tool; }
  Phrase title() const;
  /// The questions of all its checks, and then the steps that they share.
  Procedure procedure(const DeviceInfo& device) const;
};

/// All that is due or has failed, with each tool fetched once. A control that needs a person is
/// left out.
std::vector<RoundStop> plan_round(const std::vector<CheckStatus>& statuses,
                                  const DeviceInfo& device);

}  // namespace pftlab
