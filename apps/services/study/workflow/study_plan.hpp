#pragma once

#include <functional>
#include <vector>
#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/workflow/protocol.hpp"

namespace pftlab {

/// What a protocol asks for in a study that has come this far, on one rig.
struct StudyPlan {
  const Protocol& protocol;
  const Facts& facts;
  const Study& study;
  std::function<bool(const Test&)> can_run;

  /// Whether the study has come to a stage, or will by what is known now.
  bool comes_to(const ProtocolStage& planned) const;
  /// In their order. Those that the study has in this stage are among them.
  std::vector<const Test*> tests_of(const ProtocolStage& planned) const;
};

/// Whether a test need not wait for the drug, since it is no measure of the response.
bool fits_in_wait(const Test& test, const Study& study);

}  // namespace pftlab
