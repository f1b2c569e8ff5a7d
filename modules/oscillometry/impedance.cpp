#include "modules/oscillometry/impedance.hpp"

#include <numbers>
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/words/parse.hpp"
#include "modules/oscillometry/signals.hpp"

namespace pftlab::oscillometry {

namespace {

using std::numbers::pi;

constexpr double kQuickWindow_s = 0.4;
constexpr double kLowestTone_Hz = 5;
constexpr double kMiddleTone_Hz = 19;
constexpr Range kMidband_Hz{10, 25};

/// Means over one period of 5 Hz take that tone out whole, and all that is faster nearly so.
Signal slow_part(const Signal& signal) {
  return smoothed(smoothed(signal, 1 / kLowestTone_Hz), 1 / kLowestTone_Hz);
}

/// Pressure and flow pass the same filter, so it leaves their ratio alone.
Signal fast_part(Signal signal) {
  for (int pass = 0; pass < 2; ++pass) {
    const Signal slow = slow_part(signal);
    for (std::size_t i = 0; i < signal.size(); ++i) signal.samples[i] -= slow[i];
  }
  return signal;
}

/// The amplitude and phase of one tone around each moment, through a Hann window.
std::vector<Complex> demodulated(const Signal& signal, double hertz, double window_s,
                                 std::size_t moments, double delay_s) {
  const auto half = static_cast<std::ptrdiff_t>(signal.count(window_s / 2));
  std::vector<Complex> kernel;
  for (std::ptrdiff_t k = -half; k <= half; ++k)
    kernel.push_back(std::polar((1 + std::cos(pi * k / half)) / half,
                                -2 * pi * hertz * (k * signal.period_s - delay_s)));

  std::vector<Complex> course(moments);
  for (std::size_t moment = 0; moment < moments; ++moment) {
    const auto middle =
        static_cast<std::ptrdiff_t>(signal.index_at(moment * Oscillations::kMoment_s));
    const std::ptrdiff_t last = std::min(half, std::ssize(signal.samples) - 1 - middle);
    Complex sum;
    for (std::ptrdiff_t k = std::max(-half, -middle); k <= last; ++k)
      sum += kernel.data()[k + half] * signal.samples.data()[middle + k];
    course[moment] = sum;
  }
  return course;
}

/// Without the key, they are the whole frequencies that stand out of the pressure.
std::vector<double> tones_in(const Recording& recording, const Signal& pressure) {
  std::vector<double> tones = recording.numbers(kFrequencies);
  if (tones.empty()) {
    std::vector<double> heights;
    for (int hertz = 4; hertz <= 41; ++hertz) {
      Complex sum;
      for (std::size_t i = 0; i < pressure.size(); ++i)
        sum += std::polar(1.0, -2 * pi * hertz * pressure.time_of(i)) * pressure[i];
      heights.push_back(std::abs(sum));
    }
    for (std::size_t k = 0; k < heights.size(); ++k) {
      if (heights[k] > largest(heights) / 5) tones.push_back(4.0 + k);
    }
  }
  std::ranges::sort(tones);
  tones.erase(std::unique(tones.begin(), tones.end()), tones.end());

  if (tones.empty() || !Range{2, kLowestTone_Hz}.holds(tones.front()) ||
      tones.back() < kMiddleTone_Hz)
    throw recording.error(kFrequencies, "must have a tone of 2 to 5 Hz, and one of 19 Hz or more");
  if (tones.back() > 0.4 / pressure.period_s)
    throw recording.error(
        kFrequencies,
        phrase("has a tone of {:g} Hz, for which the samples come too slowly", tones.back()));
  return tones;
}

/// A Hann window has its first null at 2 over its length.
double window_for(const std::vector<double>& tones, std::size_t place) {
  double nearest_Hz = tones[place];
  for (const double other : tones)
    nearest_Hz =
        other == tones[place] ? nearest_Hz : std::min(nearest_Hz, std::abs(other - tones[place]));
  return std::clamp(2 / nearest_Hz, kQuickWindow_s, 2.0);
}

}  // namespace

Oscillations::Oscillations(const Recording& recording)
    : filter_kPa_s_L_(recording.number(kFilter).value_or(0)) {
  const Signal& flow = recording.raw("flow_L_s");
  const Signal pressure = fast_part(recording.raw("mouth_kPa"));
  Signal inflow = fast_part(flow);
  for (double& sample : inflow.samples) sample = -sample;
  tones_Hz_ = tones_in(recording, pressure);

  const Signal slow = slow_part(flow);
  breathing_ = flutter_ = midband_ = {{}, kMoment_s};
  for (std::size_t moment = 0; moment * kMoment_s <= flow.duration_s(); ++moment) {
    const double time_s = moment * kMoment_s;
    breathing_.samples.push_back(slow.at(time_s));
    const Samples around = inflow.between(time_s - kMoment_s / 2, time_s + kMoment_s / 2);
    flutter_.samples.push_back(std::max(largest(around), -smallest(around)));
  }

  const auto course_of = [&](double hertz, double window_s) {
    return ToneCourse{hertz,
                      demodulated(pressure, hertz, window_s, moments(),
                                  recording.number(fact::kDelay, "mouth").value_or(0)),
                      demodulated(inflow, hertz, window_s, moments(),
                                  recording.number(fact::kDelay, "flow").value_or(0))};
  };
  std::vector<Complex> cross(moments());
  std::vector<double> power(moments(), 1e-12);
  for (std::size_t tone = 0; tone < tones_Hz_.size(); ++tone) {
    courses_.push_back(course_of(tones_Hz_[tone], window_for(tones_Hz_, tone)));
    const bool is_last_chance = tone + 1 == tones_Hz_.size() && power[0] == 1e-12;
    if (!kMidband_Hz.holds(tones_Hz_[tone]) && !is_last_chance) continue;
    const ToneCourse quick = course_of(tones_Hz_[tone], kQuickWindow_s);
    for (std::size_t moment = 0; moment < moments(); ++moment) {
      cross[moment] += quick.pressure[moment] * std::conj(quick.inflow[moment]);
      power[moment] += std::norm(quick.inflow[moment]);
    }
  }
  for (std::size_t moment = 0; moment < moments(); ++moment)
    midband_.samples.push_back(std::abs(cross[moment] / power[moment] - filter_kPa_s_L_));
}

Complex Oscillations::impedance(std::size_t tone, std::size_t moment) const {
  const ToneCourse& course = courses_[tone];
  return course.pressure[moment] * std::conj(course.inflow[moment]) /
             (std::norm(course.inflow[moment]) + 1e-12) -
         filter_kPa_s_L_;
}

Complex Spectrum::at(double hertz) const {
  const std::size_t above = std::clamp<std::size_t>(
      std::ranges::lower_bound(tones_Hz, hertz) - tones_Hz.begin(), 1, tones_Hz.size() - 1);
  const double share = (hertz - tones_Hz[above - 1]) / (tones_Hz[above] - tones_Hz[above - 1]);
  return impedances[above - 1] + share * (impedances[above] - impedances[above - 1]);
}

Values Spectrum::indices() const {
  const Complex low = at(kLowestTone_Hz);
  const double middle = at(kMiddleTone_Hz).real();
  Values values{{"R5", low.real()},
                {"X5", low.imag()},
                {"R19", middle},
                {"R5_R19", low.real() - middle},
                {"AX", 0}};

  double area = 0;
  double from_Hz = kLowestTone_Hz;
  for (const double hertz : tones_Hz) {
    const double from = at(from_Hz).imag();
    if (hertz <= from_Hz || from >= 0) continue;
    const double to = at(hertz).imag();
    const double to_Hz = to < 0 ? hertz : std::lerp(from_Hz, hertz, from / (from - to));
    area -= (from + std::min(to, 0.0)) / 2 * (to_Hz - from_Hz);
    from_Hz = hertz;
    if (to >= 0) values.set("Fres", to_Hz);
  }
  values.set("AX", area);
  return values;
}

void Spectrum::store(Values& marks) const {
  for (std::size_t k = 0; k < tones_Hz.size(); ++k) {
    marks.set(fmt::format("R_{:g}_Hz", tones_Hz[k]), impedances[k].real());
    marks.set(fmt::format("X_{:g}_Hz", tones_Hz[k]), impedances[k].imag());
  }
}

Spectrum Spectrum::from(const Values& marks) {
  Spectrum spectrum;
  for (const auto& [name, resistance] : marks) {
    if (!name.starts_with("R_")) continue;
    spectrum.tones_Hz.push_back(parse_number(name.substr(2, name.size() - 5)).value());
    spectrum.impedances.emplace_back(resistance, marks.find("X" + name.substr(1)).value_or(0));
  }
  return spectrum;
}

}  // namespace pftlab::oscillometry
