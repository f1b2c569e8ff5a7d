#pragma once

#include <array>
#include "daq/device/device.hpp"
#include "models/study/facts.hpp"

namespace pftlab::oscillometry {

inline Input wave_sensor() { return input_named("oscillation_pressure"); }
inline Output loudspeaker() { return output_named("loudspeaker"); }
inline Cue cheeks_cue() { return cue_named("breathe_with_cheeks_held"); }
/// Its target is the resistance of the load that the engineer has put on, in kPa·s/L.
inline Cue load_cue() { return cue_named("fit_test_load"); }

/// Primes, so that no tone is a harmonic of another.
constexpr std::array<double, 9> kTones_Hz{5, 11, 13, 17, 19, 23, 29, 31, 37};

/// One second of those tones.
std::span<const double> loudspeaker_wave();

inline constexpr NumbersFact kFrequencies{"frequencies_Hz", "Tones of the loudspeaker"};
inline constexpr NumberFact kFilter{"filter_resistance_kPa_s_L",
                                    "Resistance of the filter",
                                    "kPa·s/L",
                                    {0, 0.3},
                                    Scope::instrument};

Key stated_tones();
inline ApparatusSize filter_size() {
  return {kFilter.key, kFilter.range, 0, {}, {}, {loudspeaker()}};
}

}  // namespace pftlab::oscillometry
