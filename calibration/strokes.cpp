#include "calibration/strokes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kRestWindow_s = 0.25;
constexpr double kFragment = 0.15;   // Of a usual stroke: a knock, or the piston's rebound.
constexpr Range kWhole{0.75, 1.35};  // Wide enough for any sensor's non-linearity.
constexpr double kLongestPause_s = 1;

struct Rest {
  double level = 0;
  double noise = 0;
};

/// A slow stroke can be as steady as rest, but rest is the level that the steadiest stretches
/// share.
Rest find_rest(const Signal& raw) {
  std::vector<std::pair<double, double>> windows;
  const std::size_t width = raw.count(kRestWindow_s);
  for (std::size_t first = 0; first + width <= raw.size(); first += width) {
    const Samples window = Samples(raw.samples).subspan(first, width);
    windows.emplace_back(standard_deviation(window), mean(window));
  }
  if (windows.empty()) return {raw[0], 0};
  std::ranges::sort(windows);
  const double noise = windows[windows.size() / 20].first;
  std::vector<double> levels;
  for (const auto& [scatter, level] : windows) {
    if (scatter <= 1.5 * noise) levels.push_back(level);
  }
  const double centre = median(levels);
  std::erase_if(levels, [&](double level) { return std::abs(level - centre) > noise; });
  return {levels.empty() ? centre : mean(levels), noise};
}

struct Lobe {
  std::size_t first = 0;
  std::size_t last = 0;
  double area = 0;
};

/// The stretches on one side of the zero that rise clear of the noise.
std::vector<Lobe> find_lobes(const Signal& level, double noise) {
  std::vector<Lobe> lobes;
  for (std::size_t i = 0; i < level.size();) {
    Lobe lobe{i};
    double peak = 0;
    for (; i < level.size() && (level[i] > 0) == (level[lobe.first] > 0); ++i) {
      lobe.area += level[i];
      peak = std::max(peak, std::abs(level[i]));
    }
    lobe.last = i - 1;
    if (peak > 4 * noise) lobes.push_back(lobe);
  }
  return lobes;
}

/// The size of the lobe that holds the middle of all the area, which fragments do not disturb.
double usual_area(const std::vector<Lobe>& lobes) {
  std::vector<double> sizes(lobes.size());
  std::ranges::transform(lobes, sizes.begin(),
                         [](const Lobe& lobe) { return std::abs(lobe.area); });
  std::ranges::sort(sizes);
  double left = std::reduce(sizes.begin(), sizes.end()) / 2;
  return *std::ranges::find_if(sizes, [&](double size) { return (left -= size) <= 0; });
}

/// A stroke that paused on its way is still one stroke.
std::vector<Lobe> join_paused(const std::vector<Lobe>& lobes, double usual,
                              std::size_t longest_pause) {
  std::vector<Lobe> joined;
  for (const Lobe& lobe : lobes) {
    if (std::abs(lobe.area) < 0.01 * usual) continue;
    const bool continues = !joined.empty() && joined.back().area * lobe.area > 0 &&
                           lobe.first - joined.back().last < longest_pause &&
                           std::abs(joined.back().area + lobe.area) < kWhole.to * usual;
    if (continues)
      joined.back() = {joined.back().first, lobe.last, joined.back().area + lobe.area};
    else
      joined.push_back(lobe);
  }
  std::erase_if(joined, [&](const Lobe& lobe) { return std::abs(lobe.area) < kFragment * usual; });
  return joined;
}

bool is_clipped(const Stroke& stroke) {
  const double peak = stroke.peak_reading();
  return std::ranges::count(stroke.readings, peak) >
             std::max<std::ptrdiff_t>(4, std::ssize(stroke.readings) / 20) &&
         std::ranges::count_if(stroke.readings, [&](double reading) {
           return reading < peak && reading > 0.99 * peak;
         }) < std::ranges::count(stroke.readings, peak) / 4;
}

}  // namespace

double Stroke::peak_reading() const { return largest(readings); }

double Stroke::volume_L(const FlowCurve& curve) const {
  const FlowBranch& branch = expiratory ? curve.expiration : curve.inspiration;
  double sum = 0;
  for (const double reading : readings)
    sum += std::copysign(branch.flow_L_s(std::abs(reading)), reading);
  return sum * period_s;
}

double Stroke::peak_L_s(const FlowCurve& curve) const {
  return (expiratory ? curve.expiration : curve.inspiration).flow_L_s(peak_reading());
}

StrokeSeries find_strokes(const Recording& recording) {
  const Signal& raw = recording.raw("flow_V");
  const Rest rest = find_rest(raw);
  Signal level = smoothed(raw, 0.03);
  for (double& sample : level.samples) sample -= rest.level;
  const std::vector<Lobe> lobes = find_lobes(level, rest.noise);
  StrokeSeries series{rest.level};
  if (lobes.empty()) return series;
  const double usual = usual_area(lobes);
  for (const Lobe& lobe : join_paused(lobes, usual, raw.count(kLongestPause_s))) {
    Stroke stroke{
        {raw.time_of(lobe.first), raw.time_of(lobe.last)}, lobe.area > 0, {}, raw.period_s};
    for (std::size_t i = lobe.first; i <= lobe.last; ++i)
      stroke.readings.push_back((stroke.expiratory ? 1 : -1) * (raw[i] - rest.level));
    const auto in_motion = [&](double reading) { return reading > 0.05 * stroke.peak_reading(); };
    if ((lobe.first == 0 && in_motion(stroke.readings.front())) ||
        (lobe.last + 1 == raw.size() && in_motion(stroke.readings.back())))
      stroke.problem = "is cut off by the end of the recording";
    else if (is_clipped(stroke))
      stroke.problem = "went beyond the sensor's range";
    else if (!kWhole.holds(std::abs(lobe.area) / usual))
      stroke.problem = "is not one whole stroke";
    series.strokes.push_back(std::move(stroke));
  }
  return series;
}

}  // namespace pftlab
