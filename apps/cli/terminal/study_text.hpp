#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// Its state, facts, trials, results and interpretation, for people.
std::string study_text(const StoredStudy& stored, const std::vector<Visit>& earlier);

/// Each value and z-score under two sets of rules, then both interpretations.
std::string side_by_side(const Study& own, const Study& other);

/// On standard error, while the patient is still there.
void tell_if_urgent(Session& session, int number);

}  // namespace pftlab
