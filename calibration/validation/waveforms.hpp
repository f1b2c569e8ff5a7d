#pragma once

#include <filesystem>

#include "daq/recording/recording.hpp"
#include "models/signal/values.hpp"

namespace pftlab {

/// A test curve with its known answers.
struct Waveform {
  std::string name;
  Recording recording;
  Values expected;
  bool from_ats_1987 = false;  ///< Its answers follow that standard's definitions.
};

/// Exponential blows after a ramp, as in ISO 26782 annex C, with answers from calculus.
std::vector<Waveform> built_in_waveforms();

/// The `.wf` files under a folder. Answers come from an `expected.csv` beside them, or else from
/// their own [Parameters].
std::vector<Waveform> waveforms_in(const std::filesystem::path& folder);

}  // namespace pftlab
