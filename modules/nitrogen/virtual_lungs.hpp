#pragma once

#include <array>

#include "daq/virtual/patients.hpp"

namespace pftlab::nitrogen {

/// Nitrogen in lungs that ventilate unevenly. Each of the patient's two compartments has an upper
/// half, which is fuller and takes less of a breath, and a lower half, whose airways close.
class UnevenLungs {
 public:
  UnevenLungs(const virtual_lab::Physiology& body, double volume_L, double airways_L);

  /// Shares out a small amount of gas that holds `pct`.
  void take(double litres, double pct);
  /// Returns what the mixture holds.
  double give(double litres);
  /// Lets the pockets mix with the slow compartment.
  void wait(double step_s);

  /// The lung volume under which airways close.
  static double closing_capacity_L(const virtual_lab::Physiology& body);

 private:
  struct Region {
    double volume_L = 0;
    double pct = 0;
  };
  std::array<double, 4> shares() const;

  virtual_lab::Physiology body_;
  double volume_L_;
  double closing_L_;
  std::array<Region, 4> regions_;
  Region pockets_;
};

}  // namespace pftlab::nitrogen
