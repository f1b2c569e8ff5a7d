#include "modules/oscillometry/signals.hpp"

#include <fmt/ranges.h>
#include <cmath>
#include <numbers>
#include <vector>

namespace pftlab::oscillometry {

std::span<const double> loudspeaker_wave() {
  static const std::vector<double> wave = [] {
    using std::numbers::pi;
    std::vector<double> samples(1000);
    double highest = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      // Breathing is loudest at the low end, and Schroeder's phases keep the peaks low.
      for (std::size_t k = 0; k < kTones_Hz.size(); ++k)
        samples[i] += std::pow(kTones_Hz.at(k), -0.3) *
                      std::sin(2 * pi * kTones_Hz.at(k) * i / samples.size() -
                               pi * k * (k + 1) / kTones_Hz.size());
      highest = std::max(highest, std::abs(samples[i]));
    }
    for (double& sample : samples) sample /= highest;
    return samples;
  }();
  return wave;
}

Key stated_tones() { return kFrequencies(fmt::format("{}", fmt::join(kTones_Hz, " "))); }

}  // namespace pftlab::oscillometry
