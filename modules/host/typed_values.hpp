#pragma once

#include "modules/api/test.hpp"

namespace pftlab {

// Values that another device measured, and that someone typed. Their recording has no samples. It
// names that device in `typed_from`, and has a key such as `typed_FEV1` for each value.

bool has_typed_values(const Recording& recording);
/// Those that the test reports, without the ratios that follow from them. Of a further test,
/// only its main ones.
std::vector<std::string> typed_indices(const TestInfo& test);

/// Throws InputError for values that cannot be. It has none if they were withdrawn.
Trial typed_trial(const TestInfo& test, const Recording& recording, const Subject& subject);
/// Reports the last of `result.trials` that is not rejected.
void summarise_typed(const Test& test, TestResult& result, std::span<const Recording> recordings,
                     const Request& request);

}  // namespace pftlab
