#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/views/test_json.hpp"

namespace pftlab {

// docs/files.md describes these.

/// One test in each of its stages. `post` is the one of them after a bronchodilator, and `response`
/// the change from the first.
std::string to_json(std::span<const TestResult> results, const TestResult* post,
                    const Response* response);

/// `truth` is a virtual patient's own.
Json json_of(const Study& study, const Values& truth = {});
std::string to_json(const Study& study, const Values& truth = {});
/// Of that, only the pattern, and each stage's values and grades with their labels.
Json summary_json(const Study& study);

}  // namespace pftlab
