#include "daq/recording/formats/time_base.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

// In sample periods. Interpolation may bridge two lost samples, and no more.
constexpr double kLongestStep = 3.5;
// Times that are merely rounded stay this near an even grid.
constexpr double kRounding = 0.45;

}  // namespace

void apply_time_column(Recording& recording, Samples times_s, std::span<const std::size_t> lines) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times_s.size(); ++i) steps.push_back(times_s[i] - times_s[i - 1]);
  const double usual_s = median(steps);
  const double mean_s = mean(steps);
  bool even = true;
  for (std::size_t i = 1; i < times_s.size(); ++i) {
    const auto refusal = [&](const Phrase& cause) {
      return InputError(recording.source, lines[i],
                        phrase("time_s goes from {} to {}: {}", times_s[i - 1], times_s[i], cause));
    };
    if (steps[i - 1] <= 0) throw refusal("it must rise with every row");
    if (usual_s > 0 && steps[i - 1] > kLongestStep * usual_s) throw refusal("samples are missing");
    even = even && std::abs(times_s[i] - times_s[0] - i * mean_s) < kRounding * mean_s;
  }
  // A meter alone may be read by eye, but not breathing.
  const bool breathes =
      recording.has("flow_L_s") || recording.has("flow_V") || recording.has("volume_L");
  if (!Range{1e-5, breathes ? 0.9 : 60}.holds(mean_s)) {
    throw InputError(
        recording.source, lines[1],
        phrase("samples are {:g} s apart; for milliseconds, name the column time_ms", mean_s));
  }
  recording.start_s = times_s[0];
  for (Channel& channel : recording.channels) {
    if (even)
      channel.signal.period_s = mean_s;
    else
      channel.signal = resampled(times_s, channel.signal.samples, usual_s);
  }
  if (!even)
    recording.notices.push_back(phrase(
        "The samples are unevenly spaced, and were interpolated to {:.4g} Hz.", 1 / usual_s));
}

}  // namespace pftlab
