#include "modules/host/flow_coverage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kToleratedExcess = 1.05;
constexpr double kStillStart_s = 0.8;

}  // namespace

void state_coverage(Recording& recording, const FlowCurve& curve) {
  for (const auto& [branch, key] : {std::pair(&curve.expiration, "calibrated_expiration_L_s"),
                                    {&curve.inspiration, "calibrated_inspiration_L_s"}}) {
    if (branch->highest_reading > 0)
      recording.set(key, std::round(100 * branch->flow_L_s(branch->highest_reading)) / 100);
  }
}

std::optional<Finding> check_coverage(const Recording& recording) {
  for (const auto& [sign, key] :
       {std::pair(1.0, fact::kCalibratedExpiration), {-1.0, fact::kCalibratedInspiration}}) {
    const auto covered = recording.number(key);
    if (!covered || !recording.has("flow_L_s")) continue;
    const Signal& flow = recording.raw("flow_L_s");
    const auto peak = sign > 0 ? largest(flow.samples) : smallest(flow.samples);
    if (sign * peak <= kToleratedExcess * *covered) continue;
    return Finding{"beyond_calibration",
                   flow.time_of(std::ranges::find(flow.samples, peak) - flow.samples.begin()),
                   phrase("The flow reached {:.1f} L/s, beyond the {:.1f} L/s that was "
                          "calibrated: calibrate with faster strokes.",
                          sign * peak, *covered),
                   {{"flow_L_s", sign * peak}, {"calibrated_L_s", *covered}}};
  }
  return std::nullopt;
}

void apply_flow_curve(Recording& recording, FlowCurve curve) {
  Signal flow = recording.raw("flow_V");
  const Samples start = flow.between(0, kStillStart_s);
  const bool still = standard_deviation(start) <=
                         2 * noise_level({{start.begin(), start.end()}, flow.period_s}) + 1e-12 &&
                     std::abs(curve.flow_L_s(mean(start))) < 0.3;
  if (still)
    curve.zero = mean(start);
  else
    recording.notices.emplace_back(
        "The recording does not start in still air, so the calibration's own zero was used.");
  for (double& sample : flow.samples) sample = curve.flow_L_s(sample);
  recording.set_channel("flow_L_s", std::move(flow));
  state_coverage(recording, curve);
}

}  // namespace pftlab
