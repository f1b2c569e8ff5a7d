#pragma once

#include <optional>
#include <span>
#include <vector>
#include "models/physiology/breaths.hpp"
#include "models/physiology/uneven_lung.hpp"

namespace pftlab {

// An uneven lung, fitted to the way in which a new gas takes the place of its own. The blood works
// against the change: it clears `exchange_L_min` of lung gas of a tracer, or refills as much with
// nitrogen. All volumes are at BTPS, and include the apparatus up to where the gas is measured.

/// Breathing from a closed circuit that holds a tracer.
struct ClosedCircuit {
  std::span<const Breath> breaths;
  Signal tracer;  ///< In the circuit, as a share of what it was at first.
  double circuit_L = 0;
  double exchange_L_min = 0;
  double reading_error = 0;  ///< Of `tracer`, where the meter is coarse.
};

struct CircuitMixing {
  /// What the lung holds beyond what the last reading says.
  Estimate shortfall_L;
  double taken_up_L = 0;  ///< What the blood has added to that reading.
  /// The tracer's share for the next quarter of an hour, from the last breath on.
  Signal forecast;
};

/// Each gives nothing for too few breaths.
std::optional<CircuitMixing> fit_mixing(const ClosedCircuit& run);
/// Whether tracer is lost beyond what slow lungs and the blood explain.
std::optional<bool> loses_tracer(const ClosedCircuit& run);

struct WashoutBreath : Breath {
  double cleared_L = 0;  ///< The lung's first gas that left with it.
};

/// The volume of the lung at the start of the first breath.
std::optional<Estimate> fit_washout(std::span<const WashoutBreath> breaths, double exchange_L_min);

}  // namespace pftlab
