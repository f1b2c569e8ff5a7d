#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "modules/api/dosing.hpp"

namespace pftlab {

using TextRow = std::vector<std::string>;

/// The first row, in the user's language.
TextRow heads(const std::vector<Phrase>& words);

/// Columns padded to their widest cell. `numbers` tells which are set flush right.
std::string aligned(const std::vector<TextRow>& rows, Range numbers = {1, 0});

/// A test's trials, findings and reported values, for people.
std::string result_text(const TestInfo& test, const TestResult& result);
std::string dosing_text(const DosingResult& result);

}  // namespace pftlab
