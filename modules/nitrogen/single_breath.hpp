#pragma once

#include "models/signal/fit.hpp"
#include "models/study/trial.hpp"
#include "modules/nitrogen/gas_signals.hpp"

namespace pftlab::nitrogen {

/// The key that holds a reader's closing point, as the volume breathed out before it.

/// One vital capacity of oxygen, and the breath out after it (ECSC 1993, 3.7.3.2).
struct OxygenBreath {
  Turn empty;
  Turn full;
  Turn end;
  Signal expirogram;        ///< N2 in per cent, with the litres breathed out in place of time.
  Line plateau;             ///< Phase III.
  Range plateau_L;          ///< Where that was fitted.
  double dead_space_L = 0;  ///< By Fowler, with the apparatus's.
  std::optional<double> closing_L;

  double inspired_L() const { return empty.value - full.value; }
  double expired_L() const { return end.value - full.value; }
};

/// Nothing without a deep breath of oxygen whose breath out clears the dead space. A reader's
/// closing point, if given, replaces the one that is found; at the very end it means none.
std::optional<OxygenBreath> find_oxygen_breath(const GasSignals& mouth,
                                               std::optional<double> closing_L);

/// Nitrogen is conserved. It holds the apparatus's dead space. `reinspired_L` is the nitrogen
/// that went in with the oxygen.
double single_breath_tlc_L(double inspired_L, double dead_space_L, double start, double alveolar,
                           double reinspired_L = 0);

Trial analyse_single_breath(const Recording& recording);

}  // namespace pftlab::nitrogen
