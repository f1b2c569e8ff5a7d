#pragma once

#include "daq/recording/recording.hpp"
#include "models/physiology/gas_volume.hpp"

namespace pftlab::helium {

/// Turns the meter's reading into the share of helium. Its gain cancels in every formula.
struct Meter {
  double zero_pct = 0;
  double curvature_per_pct = 0;
  double per_oxygen = 0;  ///< What one point of O2 reads as (ECSC 1993, B.2).
  double zeroed_at_o2_pct = 0;

  double true_pct(double reading_pct) const {
    const double above_zero = reading_pct - zero_pct;
    return above_zero + curvature_per_pct * above_zero * above_zero;
  }
  double true_pct(double reading_pct, double o2_pct) const {
    return true_pct(reading_pct - per_oxygen * (o2_pct - zeroed_at_o2_pct));
  }
  /// Makes each reading true, with the recording's O2 if the meter feels it.
  void correct(Signal& helium, const Recording& recording) const;
};

/// The closed circuit as it stood when the patient was switched in (ECSC 1993, 3.7.1).
struct Circuit {
  Meter meter;
  AmbientVolume volume;   ///< With the added air.
  double helium_pct = 0;  ///< After the air was added.
  AmbientVolume dead_space;
  ToBody<GasState::ambient> room_to_body;
  ToBody<GasState::saturated> bell_to_body;
  AmbientVolume before_air;  ///< The spirometer's own volume.

  /// The lung's volume when helium has spread to `mixed_pct`, and the bell stands `bell_rise`
  /// above where it stood at switch-in. The rise holds both a switch-in above the resting level and
  /// any surplus of oxygen.
  BodyVolume lung_volume(double mixed_pct, SaturatedVolume bell_rise) const;
  /// All the gas that helium has spread through, as the bell would measure it.
  SaturatedVolume mixed_volume(double mixed_pct) const {
    return bell_to_body.back(room_to_body(volume * (helium_pct / mixed_pct)));
  }
  /// What a movement of the bell is in the lungs.
  double in_lungs_L(double bell_L) const { return bell_to_body(SaturatedVolume{bell_L}).litres; }
};

Circuit read_circuit(const Recording& recording);

}  // namespace pftlab::helium
