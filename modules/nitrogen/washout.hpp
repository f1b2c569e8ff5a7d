#pragma once

#include "models/physiology/breathing.hpp"
#include "modules/nitrogen/gas_signals.hpp"

namespace pftlab::nitrogen {

/// The washout ends under this share of its start (Robinson et al., Eur Respir J 2013;41:507).
constexpr double kEndFraction = 1.0 / 40;
constexpr std::size_t kBreathsUnderTarget = 3;

/// No zero is off by more. Such readings come of gases that are out of step with each other.
constexpr double kLowestZero_pct = -2;
constexpr double kPureOxygen_pct = 1;  ///< The most N2 that a sound supply shows.

struct GasBreath : Breath {
  double inspired_pct = 0;
  double end_tidal_pct = 0;
  bool shallow = false;  ///< It may not have cleared the dead space, so its gas proves nothing.
};

/// The first of three breaths in a row under a target, and the third.
struct WashoutEnd {
  std::size_t breath = 0;
  std::size_t confirmed = 0;
};

/// A multiple-breath washout, as far as it has gone.
struct Washout {
  GasSignals mouth;
  std::optional<Breathing> breathing;
  std::vector<GasBreath> breaths;
  std::optional<std::size_t> first;  ///< The first breath of oxygen.
  double start_pct = 0;              ///< End-tidal N2 on air.
  double target_pct = 0;
  double zero_pct = 0;  ///< What was read in oxygen, if that was clearly not zero.
  std::optional<WashoutEnd> end;
  double tissue_L_s = 0;  ///< Nitrogen that the body gives off, if that is to be taken off.
  Line level;             ///< Of all the quiet breaths. Its slope is the likeliest drift.

  // All of these need `first`.
  const Turn& switch_in() const { return breaths[*first].start; }
  /// The last breath that bears on the result.
  std::size_t last() const { return end ? end->confirmed : breaths.size() - 1; }
  std::optional<WashoutEnd> end_under(double pct) const;
  /// The lung at the switch, from the nitrogen that had left by the end of breath `n`.
  std::optional<double> lung_L(std::size_t n) const;
  double expired_L(std::size_t n) const;
  /// How many times that lung had been ventilated by then, without the apparatus's dead space.
  std::optional<double> turnovers(std::size_t n) const;

  /// The volume at a turn, without the drift.
  double level_L(const Turn& turn) const { return turn.value - level.slope * turn.time_s; }
  /// Those from one place up to another, which is left out.
  std::vector<Breath> quiet(std::size_t from, std::size_t to) const;
};

// The formulas, with N2 in per cent.
double frc_L(double net_nitrogen_L, double start_pct, double end_pct, double dead_space_L);
double clearance_index(double expired_L, std::size_t breaths, double dead_spaces_L, double frc_L);
/// In 7 min, 96.5 mL for each m² of body surface and 35 mL (unconfirmed), taken as a steady flow.
double tissue_nitrogen_L_s(double weight_kg, double height_cm);

/// Throws InputError for a bad file.
Washout read_washout(const Recording& recording);

}  // namespace pftlab::nitrogen
