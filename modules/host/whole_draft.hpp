#pragma once

#include "modules/host/registry.hpp"

namespace pftlab {

/// What a draft is written from.
struct DraftInput {
  const Subject& subject;
  const Reading& reading;
  const Measurements& before;
  const Measurements& after;
  std::span<const MeasuredStage> stages;
  std::vector<const TestResult*> results;
};

/// With the statements of the plugins.
Interpretation whole_draft(const DraftInput& input, Circumstances circumstances,
                           const Registry& registry = Registry::installed());

}  // namespace pftlab
