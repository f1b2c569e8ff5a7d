#pragma once

#include <optional>
#include <string>

#include "apps/services/study/analysis/study.hpp"
#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// The pause that a test asks for after a trial, as for a gas to wash out.
struct TrialWait {
  std::string after_trial;  ///< Its id.
  Moment until;
  bool is_rest = false;

  double left_s(Moment now) const;
};

/// From the last trial of `test` that this lab's instruments made in the study, in any stage. When
/// an imported file was recorded is not known.
std::optional<TrialWait> wait_before(const Test& test, const StoredStudy& stored,
                                     const Study& study);

}  // namespace pftlab
