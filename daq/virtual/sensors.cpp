#include "daq/virtual/sensors.hpp"

#include <algorithm>
#include "daq/virtual/instrument.hpp"

namespace pftlab::virtual_lab {
namespace {

constexpr double kHighestCode = 65535;

// In the order of Input.
constexpr std::array<Transducer, kInputCount> kTransducers{{
    {{-10, 10}, 0.0015, 0},
    {{-1, 12}, 0.0006, 0},
    {{-5, 5}, 0.002, 0},

    {{-2, 100}, 0.02, 2},
    {{-1, 10}, 0.003, 0.5},
    {{0, 50}, 0.01, 0},
    {{0, 50}, 0.01, 0},
    {{0, 60}, 0.01, 0.5},
    {{60, 110}, 0.003, 0},
    {{0, 100}, 0.1, 0},
    {{-20, 400}, 1, 0},
}};

/// A screen is not quite linear, nor the same from both sides.
double screen_volts(double flow_L_s, const Faults& faults) {
  const double speed = std::abs(flow_L_s);
  return flow_L_s * (flow_L_s > 0 ? 0.49 : 0.505) * faults.flow_gain *
         (1 + (0.006 + faults.screen_fouling) * speed);
}

}  // namespace

VoltScale Sensors::scale_of(Input input) {
  const auto place = static_cast<std::size_t>(input);
  Range range = place < kInputCount ? kTransducers.at(place).range : Range{-10, 10};
  for (const InstrumentInfo& instrument : added_instruments()) {
    for (const auto& [own, transducer] : instrument.sensors)
      range = own == input ? transducer.range : range;
  }
  return {(range.to - range.from) / 20, (range.to + range.from) / 2};
}

Scan Sensors::read(PerInput<double> truth, double step_s, const Faults& faults) {
  flow_zero_V_ += chance_.normal(2e-6 * std::sqrt(step_s));
  truth[Input::flow] = screen_volts(truth[Input::flow], faults) + flow_zero_V_;

  truth[Input::spirometer_temperature] += faults.thermometer_error_C;

  if (!lagged_) lagged_ = truth;

  for (std::size_t k = 0; k < kInputCount; ++k)
    convert(static_cast<Input>(k), kTransducers.at(k), truth.at(k), step_s, faults, chance_);
  for (const InstrumentInfo& instrument : added_instruments()) {
    for (const auto& [input, transducer] : instrument.sensors)
      convert(input, transducer, truth[input], step_s, faults, added_chance_);
  }
  return last_;
}

void Sensors::convert(Input input, const Transducer& transducer, double truth, double step_s,
                      const Faults& faults, Chance& chance) {
  if (faults.stuck.has(input)) return;
  const auto& [range, noise, lag_s, in_line_s] = transducer;
  const double delay_s = in_line_s + faults.late_s[input];
  if (delay_s > 0) {
    std::deque<double>& line = sample_lines_[input];
    line.push_back(truth);
    while ((line.size() - 1.5) * step_s > delay_s) line.pop_front();
    truth = line.front();
  }
  relax((*lagged_)[input], truth, step_s, lag_s);
  const double drifted =
      (*lagged_)[input] * (1 + faults.drift[input].span) + faults.drift[input].zero;
  const double reading = faults.forced[input].value_or(drifted) + chance.normal(noise);
  const double step = (range.to - range.from) / kHighestCode;
  const double code = std::clamp(std::round((reading - range.from) / step), 0.0, kHighestCode);
  last_.values[input] = range.from + code * step;
  last_.clipped.set(input, code == 0 || code == kHighestCode);
}

}  // namespace pftlab::virtual_lab
