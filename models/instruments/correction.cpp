#include "models/instruments/correction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pftlab {
namespace {

/// Straight between the reciprocals of the knots, since dilution is linear in those. Above the last
/// knot it goes on in proportion.
double along(const std::vector<Knot>& curve, double x, double Knot::*from, double Knot::*to) {
  if (curve.size() < 2) return x;
  const auto above = std::ranges::upper_bound(curve.begin() + 1, curve.end(), x, {}, from);
  if (above == curve.end()) return x * (curve.back().*to) / (curve.back().*from);
  const Knot& low = *(above - 1);
  const Knot& high = *above;
  const double slope = (1 / (high.*to) - 1 / (low.*to)) / (1 / (high.*from) - 1 / (low.*from));
  return x / (slope + x * (1 / (low.*to) - slope / (low.*from)));
}

std::string knot_name(std::string_view sensor, std::size_t number, std::string_view side) {
  return fmt::format("{}_knot_{}_{}", sensor, number, side);
}

}  // namespace

Correction Correction::of(const Values& settings, std::string_view sensor) {
  Correction found{settings.find(fmt::format("{}_zero", sensor)).value_or(0),
                   settings.find(fmt::format("{}_gain", sensor)).value_or(1)};
  const auto knots = std::lround(settings.find(fmt::format("{}_knots", sensor)).value_or(0));
  for (long k = 0; k < knots; ++k)
    found.curve.push_back(
        {settings.at(knot_name(sensor, k, "read")), settings.at(knot_name(sensor, k, "truth"))});
  return found;
}

void Correction::store_line(Values& settings, std::string_view sensor) const {
  settings.set(fmt::format("{}_zero", sensor), zero);
  settings.set(fmt::format("{}_gain", sensor), gain);
}

void Correction::store_curve(Values& settings, std::string_view sensor) const {
  settings.set(fmt::format("{}_knots", sensor), static_cast<double>(curve.size()));
  for (std::size_t k = 0; k < curve.size(); ++k) {
    settings.set(knot_name(sensor, k, "read"), curve[k].read);
    settings.set(knot_name(sensor, k, "truth"), curve[k].truth);
  }
}

double Correction::operator()(double reading) const {
  return gain * along(curve, reading - zero, &Knot::read, &Knot::truth);
}

double Correction::reading_of(double value) const {
  return zero + along(curve, value / gain, &Knot::truth, &Knot::read);
}

Correction Correction::through(Knot low, Knot high) const {
  Correction fitted{0, 1, curve};
  // Exact at once for a straight line, and for any curve whose low point is zero.
  fitted.zero = low.read - low.truth * (high.read - low.read) / (high.truth - low.truth);
  fitted.gain = high.truth / fitted(high.read);
  return fitted;
}

std::string Correction::text() const {
  std::string text = fmt::format("{:.6g} {:.6g}", zero, gain);
  for (const Knot& knot : curve) text += fmt::format(" {:.6g}>{:.6g}", knot.read, knot.truth);
  return text;
}

}  // namespace pftlab
