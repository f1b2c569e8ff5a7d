#pragma once

#include <span>
#include <vector>

#include "models/study/identity.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {

// The rule book's say on which trial may join a study, and on what may follow what.

/// Throws InputError unless the trial is of the study's patient and of its day.
void require_same_visit(Identity patient, const Facts& study, const Facts& trial);

/// Those that belong to the day, and not to one recording.
const FactList& daily_facts();
/// The study takes those that it lacks from a trial, and remembers that it did.
void adopt_facts(Facts& study, const Facts& trial);
/// Forgets what the study has only from trials, so that those which stay can say it anew.
void release_facts(Facts& study);
/// A person has stated this fact, so it no longer depends on any trial.
void state_fact(Facts& study, const Key& fact);

/// A study as a live trial finds it.
struct VisitSoFar {
  Facts facts;
  std::vector<Stage>
      stages;  ///< Those that have trials, and those of its protocol that have begun.

  bool is_of(Date today) const { return facts.date(fact::kTestDate).value_or(today) == today; }
  /// What the patient has been given by now, for a trial that does not say.
  Stage present_stage() const;
  /// Why no trial may be made in this stage now. Empty if one may.
  Phrase obstacle_to(const Stage& stage, Date today) const;
};

/// Why a clock that shows `now` cannot be trusted, given the `last` thing that was stored. Empty if
/// it can.
Phrase clock_problem(Moment now, Moment last);

}  // namespace pftlab
