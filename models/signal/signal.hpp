#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "models/signal/range.hpp"

namespace pftlab {

using Samples = std::span<const double>;

/// Evenly spaced samples, the first at time 0. Never empty; times beyond its ends are clamped.
struct Signal {
  std::vector<double> samples;
  double period_s = 0;

  std::size_t size() const { return samples.size(); }
  double operator[](std::size_t index) const { return samples[index]; }
  double time_of(std::size_t index) const { return index * period_s; }
  double duration_s() const { return time_of(size() - 1); }

  /// The number of samples in `span_s`, at least one.
  std::size_t count(double span_s) const {
    return std::max<std::size_t>(1, index_of(span_s, period_s));
  }

  std::size_t index_at(double time_s) const {
    return std::min(index_of(time_s, period_s), size() - 1);
  }

  /// Interpolated linearly between samples.
  double at(double time_s) const {
    const double position = std::clamp(time_s / period_s, 0.0, size() - 1.0);
    const auto below = static_cast<std::size_t>(position);
    if (below + 1 == size()) return samples[below];
    return samples[below] + (position - below) * (samples[below + 1] - samples[below]);
  }

  /// The samples from one time to the other, both included.
  Samples between(double from_s, double to_s) const {
    const std::size_t first = index_at(from_s);
    return Samples(samples).subspan(first, std::max(first, index_at(to_s)) - first + 1);
  }

  Signal part(Range span_s) const {
    const Samples span = between(span_s.from, span_s.to);
    return {{span.begin(), span.end()}, period_s};
  }

  /// The mean rate of change between two times.
  double slope(double from_s, double to_s) const {
    return (at(to_s) - at(from_s)) / (to_s - from_s);
  }

 private:
  static std::size_t index_of(double time_s, double period) {
    const double halfway = std::max(0.0, time_s / period) + 0.5;
    return static_cast<std::size_t>(halfway);
  }
};

}  // namespace pftlab
