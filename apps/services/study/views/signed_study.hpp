#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/views/test_json.hpp"

namespace pftlab {

/// A signed report's result, with all that this version writes. The first release left out stages,
/// labels, methods and codes, which are filled in as it exported them.
Json signed_json(const std::string& result);
/// Of a result as it is stored.
bool is_of_first_release(const Json& result);

/// Has `rules` take from the signed result every test whose plugin is gone, with its indices and
/// predictions. `recordings` are the study's, in their order.
void settle_missing_tests(const Json& result, std::span<const Recording> recordings,
                          const Registry& registry, StudyRules& rules);

std::vector<Statement> statements_in(const Json& result);

/// Whether the study still gives the values and the draft that it was signed with.
bool is_as_signed(const Study& study, const std::string& result);

}  // namespace pftlab
