#pragma once

#include <optional>

#include "models/signal/turning_points.hpp"
#include "models/signal/values.hpp"

namespace pftlab {

/// How far one slow manoeuvre went from the resting level (ECSC 1993, 2.1).
struct Subdivisions {
  std::optional<double> ic_L;
  std::optional<double> erv_L;
  std::optional<double> ivc_L;  ///< From empty to full in one breath.
  std::optional<double> evc_L;  ///< From full to empty in one breath.
  double full_s = 0;
  double empty_s = 0;

  /// The larger of IVC and EVC, or else the two-stage IC + ERV.
  std::optional<double> vc_L() const;
  void store(Values& values) const;
};

/// `turns` are those of the manoeuvre. A side that it took no further than a quiet breath is
/// absent.
Subdivisions measure_subdivisions(std::span<const Turn> turns, double resting_level_L,
                                  double tidal_volume_L);

/// Adds what follows from FRC, IC and VC: TLC, RV, ERV and the ratios to TLC.
void derive_static_volumes(Values& values);

}  // namespace pftlab
