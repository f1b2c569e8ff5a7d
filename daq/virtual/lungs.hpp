#pragma once

#include "daq/virtual/patients.hpp"
#include "daq/virtual/physics.hpp"

namespace pftlab::virtual_lab {

/// The gas in a patient: airways, and compartments that take up O2 and give off as much CO2.
class Lungs {
 public:
  Lungs(const Physiology& body, double density_mmol_L);

  /// Moves `mmol` out of the lungs into `outside`, or in from it if negative.
  void breathe(double mmol, Gas& outside);
  void exchange(double step_s);
  /// Into the blood (ECSC 1993, B.3).
  void dissolve_tracer(double step_s, double density_mmol_L);

 private:
  Physiology body_;
  Gas airways_;
  std::array<Gas, 2> compartments_;
  Gas pockets_;
};

}  // namespace pftlab::virtual_lab
