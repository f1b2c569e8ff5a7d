#pragma once

#include <string>
#include <vector>

#include "models/study/facts.hpp"
#include "models/study/stage.hpp"

namespace pftlab {

/// As `Stage::posture` has it. One that is not known to be upright is a posture of its own.
std::string posture_of(const Facts& facts);
Stage stage_of(const Facts& facts);
/// Those that put a recording into this stage. An upright posture is the caller's to state.
std::vector<Key> keys_of(const Stage& stage);

/// How a stage began: what was given, when, and the wait after it.
struct StageStart {
  std::string given;
  std::optional<Moment> time;
  std::optional<double> wait_min;
  std::optional<double> lasted_s;  ///< Of a dose that the operator ended.

  static StageStart in_study(const Facts& study, const Stage& stage);
  /// An empty part removes its fact.
  std::vector<Key> for_study(const Stage& stage) const;
  static StageStart in_recording(const Facts& recording);
  /// Of the parts that are known.
  std::vector<Key> for_recording(const Stage& stage) const;
};

/// Stands for the `*` in `fact::kSkipped`.
std::string skipped_test(std::string_view test, const Stage& stage);

/// Stands for the `*` in a fact of one stage.
std::string name_in_keys(const Stage& stage);

}  // namespace pftlab
