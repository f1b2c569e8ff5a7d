#include <fmt/core.h>

#include <array>
#include <cmath>

#include "calibration/validation/waveforms.hpp"

#include "models/study/facts.hpp"

namespace pftlab {
namespace {

constexpr double kPeriod_s = 0.002;
constexpr double kLeadIn_s = 0.5;

/// Flow climbs evenly to its peak in `ramp_s`, then fades with `tau_s` until `fvc_L` has left.
struct TestProfile {
  double fvc_L;
  double tau_s;
  double ramp_s;

  double peak_L_s() const { return fvc_L / (tau_s + ramp_s / 2); }
  double volume_L(double time_s) const {
    if (time_s <= 0) return 0;
    if (time_s < ramp_s) return peak_L_s() * time_s * time_s / (2 * ramp_s);
    return fvc_L - peak_L_s() * tau_s * std::exp((ramp_s - time_s) / tau_s);
  }
};

Waveform waveform_of(const TestProfile& profile) {
  Waveform waveform{worded("{:.1f} L, tau {:.2f} s", profile.fvc_L, profile.tau_s)};
  Signal volume{{}, kPeriod_s};
  const auto count =
      static_cast<std::size_t>((kLeadIn_s + std::max(7.0, 10 * profile.tau_s)) / kPeriod_s);
  for (std::size_t i = 0; i < count; ++i)
    volume.samples.push_back(profile.volume_L(volume.time_of(i) - kLeadIn_s));
  waveform.recording = {{.keys = {fact::kConditions("BTPS")}, .source = waveform.name}};
  waveform.recording.set_channel("volume_L", volume);
  // The tangent at peak flow meets the axis half-way up the ramp; the middle half takes tau ln 3.
  const double time_zero_s = profile.ramp_s / 2;
  waveform.expected = {{"FVC", profile.fvc_L},
                       {"FEV1", profile.volume_L(time_zero_s + 1)},
                       {"FEV6", profile.volume_L(time_zero_s + 6)},
                       {"FEF25_75", profile.fvc_L / 2 / (profile.tau_s * std::log(3.0))},
                       {"PEF", profile.peak_L_s()}};
  return waveform;
}

}  // namespace

std::vector<Waveform> built_in_waveforms() {
  constexpr std::array time_constants_s{0.5, 0.75, 1.0, 1.5, 2.0};
  constexpr std::array ramps_s{0.04, 0.08, 0.12};
  std::vector<Waveform> waveforms;
  for (std::size_t k = 0; k < 16; ++k)
    waveforms.push_back(
        waveform_of({0.5 * (k + 1), time_constants_s.at(k % 5), ramps_s.at(k % 3)}));
  return waveforms;
}

}  // namespace pftlab
