#pragma once

#include "calibration/strokes.hpp"
#include "models/instruments/quality_records.hpp"

namespace pftlab {

struct FlowCalibration {
  FlowCurve curve;
  double syringe_L = 0;
  std::vector<Stroke> strokes;
  std::vector<Phrase> remarks;  ///< Bad strokes, and flows not yet covered.
};

/// Fits each direction so that every stroke holds the syringe's volume. Room air needs no BTPS.
/// `most_terms` of 1 fits a single gain for both. Throws InputError for too few whole strokes.
FlowCalibration fit_flow(const Recording& recording, std::size_t most_terms = 3);

/// As a record, with the curve among its settings.
CheckRecord record_of(const FlowCalibration& calibration);

void store_curve(const FlowCurve& curve, Values& settings);
std::optional<FlowCurve> stored_curve(const Values& settings);

}  // namespace pftlab
