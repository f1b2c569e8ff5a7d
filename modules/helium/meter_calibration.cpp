#include "modules/helium/meter_calibration.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "models/signal/fit.hpp"
#include "models/words/text.hpp"
#include "modules/helium/circuit_steps.hpp"
#include "modules/helium/signals.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::helium {
namespace {

// Short steps first, since a meter bends most near the top of its scale.
const std::vector<float> kCurveSteps_L{0.5F, 0.5F, 0.5F, 0.5F, 1, 1, 1, 1};
constexpr std::size_t kStraightPoints = 3;
constexpr double kLargestBend_pct = 25;

std::string fit_key(const std::string& key) { return "fit_" + key; }

Procedure curve_procedure(const DeviceInfo& device) {
  const auto set_aside = [](Live& live) {
    std::vector<std::string> keys{"helium_zero_pct"};
    for (std::size_t step = 0; step <= kCurveSteps_L.size(); ++step)
      keys.push_back(dilution_key(step));
    for (const std::string& key : keys) {
      live.recording.set(fit_key(key), live.recording.text(key).value_or(""));
      live.recording.set(key, "");
    }
    return true;
  };
  Procedure procedure = dilution_series(device, kCurveSteps_L);
  procedure.steps.push_back({"measure", "", {}, set_aside});
  steps::append(procedure.steps, dilution_series(device, std::vector<float>(kDilutions, 1)).steps);
  return procedure;
}

/// Dilution makes the reciprocal of the true share a straight line of the air that was added. The
/// lowest readings, where a meter is straightest, say which line.
std::vector<Knot> fitted_knots(const std::vector<double>& readings) {
  std::vector<double> air_L{0};
  for (const float litres : kCurveSteps_L) air_L.push_back(air_L.back() + litres);
  std::vector<double> reciprocals(readings.size());
  std::ranges::transform(readings, reciprocals.begin(), [](double read) { return 1 / read; });
  const Line line =
      fit_line(Samples(air_L).last(kStraightPoints), Samples(reciprocals).last(kStraightPoints));
  std::vector<Knot> knots;
  for (std::size_t step = readings.size(); step-- > 0;)
    knots.push_back({readings[step], 1 / line.at(air_L[step])});
  return knots;
}

/// A later dose may go a little beyond the top knot, where the bend goes on.
Knot beyond_the_top(const std::vector<Knot>& knots) {
  const Knot& top = knots.back();
  const Knot& below = knots.at(knots.size() - 2);
  return {2 * top.read - below.read, 2 * top.truth - below.truth};
}

CheckRecord judge_curve(const CheckData& data) {
  const Correction before = checks::correction_of(data, meter_input());
  const auto read = [&](const std::string& key) { return before.reading_of(data.key(key)); };
  std::vector<double> readings;
  for (std::size_t step = 0; step <= kCurveSteps_L.size(); ++step)
    readings.push_back(read(fit_key(dilution_key(step))) - read(fit_key("helium_zero_pct")));
  CheckRecord record{.cause =
                         "The meter is bent beyond mending, or the circuit leaks. Do the check for "
                         "a leak, then have the meter serviced."};
  if (readings.back() <= 0 ||
      std::ranges::adjacent_find(readings, std::less_equal()) != readings.end()) {
    record.figures = {checks::within("Readings that did not fall", 1, "", 0, checks::kOwnLimit)};
    return record;
  }

  const std::vector<Knot> knots = fitted_knots(readings);
  Correction fit{0, before.gain, knots};
  fit.curve.push_back(beyond_the_top(knots));
  std::vector<double> fresh;
  for (std::size_t step = 0; step <= kDilutions; ++step)
    fresh.push_back(fit(read(dilution_key(step)) - read("helium_zero_pct")));
  record.figures = linearity_errors(fresh);
  const Knot top = knots.back();
  record.figures.push_back(checks::within("Bend at the top", 100 * (top.truth / top.read - 1), "%",
                                          kLargestBend_pct, checks::kOwnLimit));
  std::vector<Phrase> pairs;
  double moved = 0;
  for (const Knot& knot : knots) {
    pairs.push_back(phrase("{:.2f} is {:.2f}", knot.read, knot.truth));
    const double share = fit(knot.read) / before(knot.read + before.zero) - 1;
    if (std::abs(share) > std::abs(moved)) moved = share;
  }
  record.remarks = {phrase("By the fit, {}.", in_turn(pairs, ", "))};
  fit.store_curve(record.settings, "helium");
  record.settings.set(kMoved, 100 * moved);
  return record;
}

}  // namespace

std::string dilution_key(std::size_t step) {
  return step == 0 ? "helium_before_air_pct" : fmt::format("helium_{}_pct", step);
}

Procedure dilution_series(const DeviceInfo& device, const std::vector<float>& litres) {
  std::vector<Step> series;
  for (std::size_t step = 0; step < litres.size(); ++step) {
    series.push_back(
        steps::with(checks::inject(device, litres[step]), {}, {CircuitTask::Kind::mix}));
    steps::append(series, steps::read_helium(device, dilution_key(step + 1)));
  }
  return checks::thinned(checks::on_the_bench(steps::with_helium_circuit(device, 0, false),
                                              device.inputs & Inputs{Input::volume, meter_input()},
                                              series));
}

std::vector<Figure> linearity_errors(const std::vector<double>& helium_pct) {
  const auto dilution = [&](std::size_t litres) {
    return helium_pct.at(0) / helium_pct.at(litres) - 1;
  };
  std::vector<Figure> figures;
  for (std::size_t litres = helium_pct.size() - 1; litres > 1; --litres)
    figures.push_back(checks::within(phrase("Error at {} L", litres),
                                     100 * (dilution(litres) / dilution(1) / litres - 1), "%", 3,
                                     "ECSC 1993, 3.7.1.2"));
  return figures;
}

Calibration zero_and_span() {
  return {[](const DeviceInfo& device) {
            return checks::two_point_procedure(device, helium_analyser());
          },
          [](const CheckData& data) { return checks::judge_two_points(data, helium_analyser()); }};
}

Calibration meter_curve() { return {curve_procedure, judge_curve}; }

checks::Analyser helium_analyser() {
  return {meter_input(),
          0,
          "test_gas_helium_pct",
          "How much helium does the test gas hold, in %?",
          {5, 15},
          "% He",
          0.1,
          0.1,
          "ECSC 1993, 3.7.1"};
}

}  // namespace pftlab::helium
