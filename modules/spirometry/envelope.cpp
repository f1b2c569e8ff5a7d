#include "modules/spirometry/envelope.hpp"

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "modules/spirometry/forced_indices.hpp"
#include "modules/spirometry/forced_trial.hpp"
#include "modules/spirometry/several_blows.hpp"

namespace pftlab::spirometry {
namespace {

constexpr std::size_t kSteps = 200;

}  // namespace

std::vector<Point> envelope_curve(std::span<const Trial* const> trials,
                                  std::span<const Recording> recordings, const Rules& rules) {
  const double fvc_L = largest(values_of(trials, "FVC"));
  const double pef_L_s = largest(values_of(trials, "PEF"));
  std::vector<Point> envelope;
  for (std::size_t k = 0; k <= kSteps; ++k) envelope.push_back({fvc_L * k / kSteps, 0});
  for (const Trial* trial : trials) {
    if (trial->values.at("PEF") < 0.9 * pef_L_s) continue;
    const ForcedCurve curve =
        read_forced_curve(part_for(*trial, recordings[trial->recording]), rules);
    for (Point& point : envelope) {
      if (point.x > 0)
        point.y = std::max(point.y, flow_after(curve.spirogram, *curve.blow, point.x));
    }
  }
  return envelope;
}

void take_envelope_flows(TestResult& result, std::span<const Trial* const> trials,
                         std::span<const Recording> recordings, const Rules& rules) {
  Values& values = result.values;
  const std::vector<Point> envelope = envelope_curve(trials, recordings, rules);
  values.set("FEF25", envelope[kSteps / 4].y);
  values.set("FEF50", envelope[kSteps / 2].y);
  values.set("FEF75", envelope[3 * kSteps / 4].y);
  values.set_ratio("FEF50_FIF50", "FEF50", "FIF50");
  values.set_ratio("FIF50_FEF50", "FIF50", "FEF50");

  std::vector<const Trial*> full_blows;
  std::ranges::copy_if(trials, std::back_inserter(full_blows), [&](const Trial* trial) {
    return within_limit(0.95 * values.at("FVC"), trial->values.at("FVC"));
  });
  values.set("FEF25_75", largest(values_of(full_blows, "FEF25_75")));
}

}  // namespace pftlab::spirometry
