#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab::muscles {

/// What a lab may choose: its unit, and the figures that are unconfirmed. Each is a key.
struct MuscleSettings {
  bool in_kPa = false;
  double mean_over_s = 1;
  double least_effort_s = 1.5;
  double agreeing_share = 0.1;
  double longest_sniff_s = 0.5;
  std::size_t sniffs = 10;
  /// A SNIP over this excludes marked weakness.
  double enough_in_men_cmH2O = 70;
  double enough_in_women_cmH2O = 60;

  static MuscleSettings of(const Recording& recording);
};

constexpr std::size_t kMostSniffs = 20;

}  // namespace pftlab::muscles
