#pragma once

#include "models/reference/equations.hpp"

namespace pftlab::oscillometry {

/// Oostveen's for adults, and Ducharme's for children.
EquationSet oostveen_and_ducharme();

/// By that set. Nothing where it has no prediction.
std::optional<Prediction> healthy(std::string_view index, const Subject& subject);

/// The person nearest to this one whom it covers. An unknown weight is taken to be rather high.
Subject nearest_covered(Subject subject);

}  // namespace pftlab::oscillometry
