#pragma once

#include "daq/recording/recording.hpp"
#include "models/instruments/flow_curve.hpp"
#include "models/instruments/quality_records.hpp"

#include <filesystem>

namespace pftlab {

/// A flow calibration as TOML, with its raw strokes and their conditions.
std::string calibration_text(const CheckRecord& record, const Recording& strokes);

struct FiledCalibration {
  std::string id;
  std::string time;
  FlowCurve curve;
};

FiledCalibration read_calibration_file(const std::filesystem::path& path);

/// Gives the recordings their flow from `flow_V`, and the calibration's name.
void apply_calibration_file(const std::filesystem::path& path, std::vector<Recording>& recordings);

}  // namespace pftlab
