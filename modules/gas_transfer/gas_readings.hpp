#pragma once

#include "models/signal/fit.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/held_breath.hpp"

namespace pftlab::gas_transfer {

/// What one analyser read, in per cent, moved back by its delay.
class GasReading {
 public:
  ///  Throws InputError for a delay or a unit that cannot be right.
  GasReading(const Recording& recording, const fact::Gas& gas);

  /// Throws InputError if the gas arrives while the patient breathes out.
  void check_direction(const Signal& volume) const;
  /// By the room air that was breathed in before and after the test, or else by its key.
  void take_off_zero(const HeldBreath& breath);
  /// When half of the test gas had arrived. Nothing if none did.
  std::optional<double> arrival_s() const { return arrival_s_; }
  std::string delay_key() const { return fact::kDelay.name(gas_.name); }

  Signal pct;
  double zero_moved_pct = 0;  ///< In the course of the test.

 private:
  std::optional<Line> zero_on_air(const HeldBreath& breath) const;

  const Recording& recording_;
  fact::Gas gas_;
  double rise_pct_ = 0;
  std::optional<double> arrival_s_;
};

/// A gas that does not arrive with the breath in, or with the other gas.
struct Misalignment {
  std::string delay_key;
  double late_s = 0;
  bool may_be_the_tap = false;  ///< Both are late by their stated delays, as after a late turn.
};

std::optional<Misalignment> find_misalignment(const Recording& recording, const HeldBreath& breath,
                                              const GasReading& tracer, const GasReading& co);

}  // namespace pftlab::gas_transfer
