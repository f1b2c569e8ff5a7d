#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab::gas_transfer {

/// What a lab may choose: its units, and the figures that are unconfirmed. Each is a key.
struct TransferSettings {
  bool traditional_units = false;
  bool adjusts_for_pressure = true;
  double grade_b_share = 0.85;  ///< Of the largest VC that must be breathed in.
  double grade_c_share = 0.80;
  double latest_sample_s = 5;  ///< For grades C and D.
  std::size_t most_trials = 5;
  double airways_L_per_kg = 0.0022;
  /// At the mouth. A full chest that rests on the valve presses with up to 4 kPa.
  Range relaxed_kPa{-1.5, 4};

  static TransferSettings of(const Recording& recording);
};

}  // namespace pftlab::gas_transfer
