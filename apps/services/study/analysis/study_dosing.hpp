#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/views/test_json.hpp"

namespace pftlab {

/// What a dosing may know of a study.
DosingData dosing_data(const Study& study);

/// Nothing for a study without an agent that a plugin offers.
std::optional<DosingResult> analyse_dosing(const Study& study, const Registry& registry);

/// Whether a stage has its line in the dosing's table, and so needs no table of its own.
bool is_step_of_dosing(const Study& study, const Stage& stage);

/// A bronchodilator then shows a recovery, and says nothing of reversibility.
bool was_provoked(const Study& study);

Json json_of(const DosingResult& result);
/// As it was signed, without its plot.
DosingResult dosing_in(const Json& json);

/// Of blows after an agent that no plugin knows, or after a second agent.
std::optional<Statement> statement_of_unread_agents(const Study& study, const Registry& registry);

/// Whether a series of doses reads this key.
bool is_of_dosing(const Key& key);

}  // namespace pftlab
