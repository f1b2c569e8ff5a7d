#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

/// A sound blow with this FEV1, by a woman whose predicted one is near 2.9 L.
inline Recording blow_of(double fev1_L, const Stage& stage = {}) {
  static int made = 0;
  Blow blow{.fvc_L = 1, .tau_s = 0.55, .duration_s = 7.5};
  blow.fvc_L = fev1_L / blow.fev1_L();
  Recording recording = with_keys(blow.as_flow(100), keys_of(stage));
  recording.source = "blow " + std::to_string(++made);
  return with_keys(std::move(recording),
                   {{"sex", "female"}, {"age_y", "50"}, {"height_cm", "168"}});
}

inline Stage after(const std::string& agent, double dose_ug) {
  return {.phase = Phase::dosed, .agent = agent, .dose_ug = dose_ug};
}

}  // namespace pftlab::testing
