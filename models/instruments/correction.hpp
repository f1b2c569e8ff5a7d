#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "models/signal/values.hpp"

namespace pftlab {

/// A reading, and what it should have been.
struct Knot {
  double read = 0;
  double truth = 0;
};

/// What a calibration lays over a sensor's wiring: gain x curve(reading - zero).
struct Correction {
  double zero = 0;
  double gain = 1;
  std::vector<Knot> curve;  ///< Positive and rising. Empty for a straight line.

  /// From the settings of the calibrations in force. `sensor` is the input's name.
  static Correction of(const Values& settings, std::string_view sensor);
  void store_line(Values& settings, std::string_view sensor) const;
  void store_curve(Values& settings, std::string_view sensor) const;

  double operator()(double reading) const;
  /// The reading that gave `value`.
  double reading_of(double value) const;
  /// With the zero and gain that make two readings true.
  Correction through(Knot low, Knot high) const;

  bool is_none() const { return zero == 0 && gain == 1 && curve.empty(); }
  /// Zero, gain, and each knot, for a recording.
  std::string text() const;
};

}  // namespace pftlab
