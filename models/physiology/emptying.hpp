#pragma once

#include <optional>
#include <vector>
#include "models/physiology/uneven_lung.hpp"

namespace pftlab {

/// One deep breath of a tracer and of a gas that the blood takes up. Volumes are at BTPS.
struct HeldGases {
  /// A part of the breath out, with each gas as a share of what was breathed in.
  struct Slice {
    double expired_L = 0;
    double tracer = 0;
    double absorbed = 0;
  };

  double inspired_L = 0;
  double dead_space_L = 0;
  /// When each equal part of the breath in had entered.
  std::vector<double> entered_s;
  /// When the breath out began, and when each equal part of `expired_L` had left.
  std::vector<double> left_s;
  double expired_L = 0;
  std::vector<Slice> slices;
};

struct WholeUptake {
  Estimate cleared_L_s;  ///< The sum of all units' volumes times their rates, at full lungs.
  double alveolar_L = 0;
};

/// An uneven lung, fitted to both gases in the breath out. Nothing for too few slices.
std::optional<WholeUptake> fit_emptying(const HeldGases& breath);

}  // namespace pftlab
