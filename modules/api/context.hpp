#pragma once

#include "models/signal/values.hpp"
#include "models/study/subject.hpp"

namespace pftlab {

/// What a test may know of the rest of the study. A rule whose context is absent is skipped.
struct StudyContext {
  Subject subject;
  Values earlier;  ///< Reported by the tests before this one, in the same stage.
  std::optional<bool> obstruction;
  /// Of this test in this stage. Where it is known, a procedure may make the rest in one run.
  std::optional<std::size_t> trials_made;
};

}  // namespace pftlab
