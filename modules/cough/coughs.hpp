#pragma once

#include "modules/api/test.hpp"

namespace pftlab::cough {

constexpr const char* kPeakFlow = "PCF";

/// One trial for each cough from its own breath in, or a rejected one if there is none.
std::vector<Trial> find_coughs(const Recording& recording, const StudyContext& context);

void summarise_coughs(TestResult& result);

}  // namespace pftlab::cough
