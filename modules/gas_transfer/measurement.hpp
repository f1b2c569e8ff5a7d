#pragma once

#include "models/physiology/emptying.hpp"
#include "models/study/trial.hpp"
#include "modules/gas_transfer/formulas.hpp"
#include "modules/gas_transfer/gas_readings.hpp"
#include "modules/gas_transfer/held_breath.hpp"

namespace pftlab::gas_transfer {

constexpr double kSmallestSample_L = 0.085;
/// In mmol/min/kPa/L. It is our own, and lies well beyond what any patient gives.
constexpr Range kAnyKco{0.03, 5};

/// One breath of test gas in numbers, before any judgement.
struct Measurement {
  enum class Outcome { measured, no_breath, no_gas, no_sample };

  Outcome outcome = Outcome::no_breath;
  std::optional<HeldBreath> breath;
  // From a rapid analyser only, each as a share of the inspired gas.
  std::optional<Signal> tracer;
  std::optional<Signal> co;
  std::optional<Misalignment> misalignment;
  double tracer_before = 0;  ///< Left in the lungs by an earlier breath.
  double gas_mismatch = 0;   ///< How far the inspired gas read from its stated value, as a share.
  std::optional<double> own_co_ppm;  ///< Breathed out before the test gas.
  double co_zero_moved_ppm = 0;
  HeldGases plateau;  ///< Without what the lungs held before.

  Range window_L;  ///< The sample's place in the expiration.
  bool window_was_adapted = false;
  AlveolarSample sample;
  double dead_space_L = 0;  ///< Of the airways and the apparatus.
  double alveolar_L = 0;

  Range window_s() const {
    return {breath->time_expired(window_L.from), breath->time_expired(window_L.to)};
  }
  /// Jones and Meade's.
  double hold_s() const { return (window_s().from + window_s().to) / 2 - breath->hold_start_s(); }
  /// In mmol/min/kPa, unadjusted.
  double transfer() const { return transfer_factor(alveolar_L, sample, hold_s()); }
};

/// By the analyser's columns, or else by the keys of a sample bag. A moved window is put on the
/// record of `trial`.
Measurement measure(const Recording& recording, Trial& trial);

/// The part of the expiration that a bag should take, after this inspiration.
Range bag_window_L(double inspired_L);

}  // namespace pftlab::gas_transfer
