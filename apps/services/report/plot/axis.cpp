#include "apps/services/report/plot/axis.hpp"

#include <algorithm>
#include <cmath>

namespace pftlab {

double Axis::distance(double value) const {
  if (logarithmic) return std::log10(std::max(value, range.from) / range.from) * per_unit;

  return (value - range.from) * per_unit;
}

double Axis::value_at(double distance) const {
  if (logarithmic) return range.from * std::pow(10, distance / per_unit);
  return range.from + distance / per_unit;
}

Axis Axis::part(Range shares) const {
  if (shares.from == 0 && shares.to == 1) return *this;
  const double room = length();

  return {.range = {value_at(shares.from * room), value_at(shares.to * room)},
          .per_unit = per_unit / (shares.to - shares.from),
          .logarithmic = logarithmic};
}

std::vector<double> Axis::ticks(double spacing) const {
  std::vector<double> values;
  if (logarithmic) {
    const bool has_room = std::log10(2) * per_unit >= spacing / 2;
    for (auto power = static_cast<int>(std::floor(std::log10(range.from)));
         std::pow(10, power) <= range.to; ++power) {
      for (const double factor : {1, 2, 5}) {
        const double value = factor * std::pow(10, power);
        if ((factor == 1 || has_room) && range.holds(value)) values.push_back(value);
      }
    }
    return values;
  }
  const double step = round_step(spacing / per_unit);
  for (auto k = static_cast<long>(std::ceil(range.from / step - 1e-9));
       k * step <= range.to + 1e-9 * step && values.size() < 200; ++k)
    values.push_back(k * step);
  return values;
}

double round_step(double least) {
  const double magnitude = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * magnitude >= least * (1 - 1e-9)) return factor * magnitude;
  }
  return 10 * magnitude;
}

Range rounded_out(Range range, double step) {
  return {std::floor(range.from / step + 1e-9) * step, std::ceil(range.to / step - 1e-9) * step};
}

}  // namespace pftlab
