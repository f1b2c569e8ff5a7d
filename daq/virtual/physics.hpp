#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

// The virtual lab shares no formula with the analyses that it tests. It counts gas in millimoles of
// dry gas, and takes vapour pressure from Antoine's equation.

namespace pftlab::virtual_lab {

constexpr double kBody_C = 37;

inline double vapour_kPa(double celsius) {
  return 0.133322 * std::pow(10, 8.07131 - 1730.63 / (233.426 + celsius));
}

struct Room {
  double celsius = 22;
  double pressure_kPa = 100.4;
  double humidity = 0.45;

  double vapour() const { return humidity * vapour_kPa(celsius); }
  /// Dry millimoles in a litre at this pressure.
  double density(double at_celsius, double vapour_pressure_kPa) const {
    return (pressure_kPa - vapour_pressure_kPa) / (8.31446e-3 * (273.15 + at_celsius));
  }
  double air_density() const { return density(celsius, vapour()); }
  double saturated_density(double at_celsius) const {
    return density(at_celsius, vapour_kPa(at_celsius));
  }
};

/// Shares of dry gas; the rest is nitrogen.
struct Mixture {
  double tracer = 0;
  double o2 = 0.2095;
  double co2 = 0.0004;

  /// Replaces `share` of it with `other`.
  void blend(const Mixture& other, double share) {
    tracer += share * (other.tracer - tracer);
    o2 += share * (other.o2 - o2);
    co2 += share * (other.co2 - co2);
  }
};

/// A well-stirred amount of gas.
struct Gas {
  double mmol = 0;
  Mixture mixture;

  void add(const Mixture& other, double amount_mmol) {
    mmol += amount_mmol;
    mixture.blend(other, amount_mmol / mmol);
  }
};

class Chance {
 public:
  explicit Chance(unsigned seed) : engine_(seed) {}
  double normal(double standard_deviation) { return standard_deviation * normal_(engine_); }

  /// The same, but within two standard deviations.
  double usual(double standard_deviation) {
    return standard_deviation * std::clamp(normal_(engine_), -2.0, 2.0);
  }
  bool happens(double probability) { return std::bernoulli_distribution(probability)(engine_); }

 private:
  std::mt19937 engine_;
  std::normal_distribution<double> normal_;
};

/// From 0 to 1, as half a cosine.
inline double rise(double time_s, double rise_s) {
  return time_s >= rise_s ? 1
         : time_s <= 0    ? 0
                          : (1 - std::cos(std::numbers::pi * time_s / rise_s)) / 2;
}

/// Moves `value` towards `target` for one step of a first-order lag.
inline void relax(double& value, double target, double step_s, double time_constant_s) {
  value += (target - value) * step_s / (time_constant_s + step_s);
}

}  // namespace pftlab::virtual_lab
