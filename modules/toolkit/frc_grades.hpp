#pragma once

#include "models/study/trial.hpp"
#include "models/study/volume_method.hpp"

namespace pftlab {

/// The trials that make up the reported FRC, and their grade (ERS/ATS 2023).
struct FrcSelection {
  std::vector<const Trial*> trials;
  std::vector<const Trial*> dropped;  ///< Sound, but too far from the others.
  char grade = 'F';
  bool needs_review = false;
};

/// Where a method has rules of its own. As made, those of ERS/ATS 2023.
struct FrcRules {
  /// If given, a trial is dropped only beyond this share from the median.
  std::optional<double> furthest_from_median;
  std::size_t wanted_trials = 0;  ///< Acceptable ones that agree, beyond what grade A asks.
};

/// A trial counts with the worst of its verdicts on `judged`.
FrcSelection select_frc(std::span<const Trial> trials, VolumeMethod method,
                        std::initializer_list<std::string_view> judged, const FrcRules& rules = {});

}  // namespace pftlab
