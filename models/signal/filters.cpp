#include "models/signal/filters.hpp"

#include <array>
#include <cmath>

namespace pftlab {
namespace {

/// The sum of j² for j from -m to m.
double sum_of_squares(std::size_t m) { return m * (m + 1.0) * (2 * m + 1.0) / 3; }

Signal shaped_like(const Signal& signal) {
  return {std::vector<double>(signal.size()), signal.period_s};
}

std::size_t samples_in(double duration_s, double period_s) {
  return static_cast<std::size_t>(duration_s / period_s + 1e-6) + 1;
}

}  // namespace

Signal integrated(const Signal& signal) {
  Signal result = shaped_like(signal);
  double sum = 0;
  for (std::size_t i = 1; i < signal.size(); ++i) {
    sum += (signal[i - 1] + signal[i]) * (signal.period_s / 2);
    result.samples[i] = sum;
  }
  return result;
}

Signal differentiated(const Signal& signal, std::size_t half_width) {
  Signal result = shaped_like(signal);
  const std::size_t last = signal.size() - 1;
  if (last == 0) return result;
  const double full_scale = 1 / (sum_of_squares(half_width) * signal.period_s);
  for (std::size_t i = 1; i < last; ++i) {
    const std::size_t width = std::min({half_width, i, last - i});
    double sum = 0;
    for (std::size_t j = 1; j <= width; ++j) sum += j * (signal[i + j] - signal[i - j]);
    result.samples[i] =
        width == half_width ? sum * full_scale : sum / (sum_of_squares(width) * signal.period_s);
  }
  // A one-sided difference of noisy samples would be the largest flow in the recording.
  const std::size_t edge = std::min(half_width - 1, last / 2);
  result.samples.front() = (signal[1] - signal[0]) / signal.period_s;
  result.samples.back() = (signal[last] - signal[last - 1]) / signal.period_s;
  for (std::size_t i = 0; i < edge; ++i) {
    result.samples[i] = result[edge];
    result.samples[last - i] = result[last - edge];
  }
  return result;
}

std::size_t half_width_for_noise(const Signal& signal, double tolerated, double longest_s) {
  const double noise = noise_level(signal) / signal.period_s;
  const std::size_t longest = signal.count(longest_s / 2);
  std::size_t width = 1;
  while (width < longest && noise / std::sqrt(sum_of_squares(width)) > tolerated) ++width;
  return width;
}

Signal smoothed(const Signal& signal, double window_s) {
  const auto half_width = static_cast<std::size_t>(window_s / signal.period_s / 2 + 1e-6);
  if (half_width == 0) return signal;
  Signal result = shaped_like(signal);
  double sum = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  const double* const samples = signal.samples.data();
  for (std::size_t i = 0, size = signal.size(); i < size; ++i) {
    const std::size_t width = std::min(half_width, std::min(i, size - 1 - i));
    while (end <= i + width) sum += samples[end++];
    while (begin < i - width) sum -= samples[begin++];
    result.samples[i] = sum / (end - begin);
  }
  return result;
}

Signal advanced(const Signal& signal, double delay_s) {
  Signal result = shaped_like(signal);
  const double steps = std::floor(delay_s / signal.period_s);
  const double share = delay_s / signal.period_s - steps;
  const auto last = static_cast<std::ptrdiff_t>(signal.size()) - 1;
  auto from = static_cast<std::ptrdiff_t>(steps);
  for (double& sample : result.samples) {
    const double below = signal[std::clamp<std::ptrdiff_t>(from, 0, last)];
    sample = below + share * (signal[std::clamp<std::ptrdiff_t>(++from, 0, last)] - below);
  }
  return result;
}

Signal resampled(const Signal& signal, double period_s) {
  Signal result{std::vector<double>(samples_in(signal.duration_s(), period_s)), period_s};
  const bool thinning = period_s >= 2 * signal.period_s;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double time_s = result.time_of(i);
    const double reach_s = std::min({period_s / 2, time_s, signal.duration_s() - time_s});
    if (!thinning || reach_s <= 0) {
      result.samples[i] = signal.at(time_s);
      continue;
    }
    const Samples window = signal.between(time_s - reach_s + 0.499 * signal.period_s,
                                          time_s + reach_s - 0.499 * signal.period_s);
    for (const double sample : window) result.samples[i] += sample;
    result.samples[i] /= window.size();
  }
  return result;
}

Signal resampled(Samples times_s, Samples values, double period_s) {
  Signal result{std::vector<double>(samples_in(times_s.back() - times_s.front(), period_s)),
                period_s};
  std::size_t after = 1;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double time_s = times_s.front() + result.time_of(i);
    while (after + 1 < times_s.size() && times_s[after] < time_s) ++after;
    const double fraction = (time_s - times_s[after - 1]) / (times_s[after] - times_s[after - 1]);
    result.samples[i] = std::lerp(values[after - 1], values[after], fraction);
  }
  return result;
}

double noise_level(const Signal& signal) {
  std::array<double, 63> differences{};
  if (signal.size() < 4) return 0;
  for (std::size_t k = 0; k < differences.size(); ++k) {
    const std::size_t i = k * (signal.size() - 3) / differences.size();
    differences[k] = std::abs(signal[i + 3] - 3 * signal[i + 2] + 3 * signal[i + 1] - signal[i]);
  }
  auto* const middle = differences.begin() + differences.size() / 2;
  std::ranges::nth_element(differences, middle);
  // A third difference has 20 times the variance; the median of |N(0, 1)| is 0.6745.
  constexpr double rounding = 1e-9;
  if (*middle > rounding) return *middle / (0.6745 * std::sqrt(20.0));

  // A coarsely rounded signal is flat most of the time, and its step is its noise.
  std::sort(middle, differences.end());
  const auto* const step = std::upper_bound(middle, differences.end(), rounding);
  return differences.end() - step >= 6 ? *step / std::sqrt(12.0) : 0;
}

}  // namespace pftlab
