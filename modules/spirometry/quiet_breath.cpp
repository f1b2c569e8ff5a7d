#include "modules/spirometry/quiet_breath.hpp"

#include "models/physiology/breathing.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kFastestQuietFlow_L_s = 2;
constexpr double kFastestWithoutComparison_L_s = 1.2;
constexpr double kLongestQuietBreath_s = 4.5;
constexpr double kSlowestBlast_s = 0.3;
constexpr double kSlowestWeakBlast_s = 0.2;
constexpr double kSmallestSqueeze_L = 0.03;
constexpr double kLatePeak = 0.3;  // Of the volume.

struct Shape {
  double size_L = 0;
  double peak_L_s = 0;
  double to_peak_s = 0;  ///< From a tenth of the peak.
  double end_L = 0;
};

Shape shape_of(const Signal& flow, const Turn& from, const Turn& to) {
  const Samples part = flow.between(from.time_s, to.time_s);
  const double peak_L_s = largest(part);
  const auto reaches = [&](double share) {
    return std::ranges::find_if(part, [&](double one) { return one >= share * peak_L_s; });
  };
  return {to.value - from.value, peak_L_s, (reaches(0.95) - reaches(0.1)) * flow.period_s,
          to.value};
}

std::optional<Shape> usual_shape(const Spirogram& spirogram, const Blow& blow) {
  std::vector<double> sizes;
  std::vector<double> peaks;
  std::vector<double> rises;
  std::vector<double> ends;
  const Breathing breathing(spirogram.volume);
  for (const Breath& breath : tidal_only(breathing.breaths())) {
    if (Range{breath.inspired.time_s, breath.end.time_s}.holds(blow.peak_s)) continue;
    const Shape shape = shape_of(spirogram.flow, breath.inspired, breath.end);
    sizes.push_back(shape.size_L);
    peaks.push_back(shape.peak_L_s);
    rises.push_back(shape.to_peak_s);
    ends.push_back(shape.end_L);
  }
  if (sizes.empty()) return std::nullopt;
  return Shape{median(sizes), median(peaks), median(rises), largest(ends)};
}

}  // namespace

bool is_quiet_breath(const Spirogram& spirogram, const Blow& blow) {
  if (blow.peak_L_s > kFastestQuietFlow_L_s ||
      blow.arrival_s - blow.time_zero_s > kLongestQuietBreath_s)
    return false;
  const Shape own = shape_of(spirogram.flow, blow.full, blow.empty);
  const bool no_blast = own.to_peak_s > kSlowestBlast_s &&
                        spirogram.volume.at(blow.peak_s) - blow.full.value > kLatePeak * own.size_L;
  const auto usual = usual_shape(spirogram, blow);
  if (!usual) return no_blast && own.peak_L_s < kFastestWithoutComparison_L_s;
  const bool like_the_others = own.size_L < 2.5 * usual->size_L &&
                               own.peak_L_s / own.size_L < 1.4 * usual->peak_L_s / usual->size_L &&
                               own.to_peak_s > 0.6 * usual->to_peak_s;
  // However weak, a blow goes on below the resting level.
  const bool only_relaxes =
      own.to_peak_s > kSlowestWeakBlast_s && own.end_L < usual->end_L + kSmallestSqueeze_L;
  return like_the_others || only_relaxes || (no_blast && own.peak_L_s < 2.5 * usual->peak_L_s);
}

}  // namespace pftlab::spirometry
