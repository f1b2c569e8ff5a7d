#include "daq/device/interlocks.hpp"

#include <fmt/core.h>
#include "models/signal/growing_list.hpp"

namespace pftlab {
namespace {

using Cause = Alarm::Cause;

constexpr double kDebounce_s = 0.04;      // Longer than a spike, and well inside 100 ms.
constexpr double kLongestClipping_s = 2;  // A blow or a pant may clip for a moment.
// A straight line through a longer gap could hide 50 mL of a blow.
constexpr double kLongestGapInBreathing_s = 0.03;
constexpr double kLongestGap_s = 0.4;
constexpr double kBlowerSpinUp_s = 2;
constexpr double kLeastCirculation_L_min = 90;  // Half of what ECSC 1993 (3.5.1) asks.
constexpr double kBellMargin_L = 0.05;
// A shutter that opens for less than a breath has not let the patient breathe.
constexpr double kBreathingPause_s = 3;

GrowingList<Limit>& limit_list() {
  static GrowingList<Limit> list;
  return list;
}

}  // namespace

Inputs guards_of(Outputs outputs) {
  Inputs guards;
  if (outputs.has(Output::tap)) guards = {Input::o2, Input::co2, Input::volume, Input::circulation};
  if (outputs.has_any(gas_valves())) guards.set(Input::volume);
  if (outputs.has(Output::blower)) guards.set(Input::circulation);
  return guards.set(Input::sensor_temperature, outputs.has(Output::heater));
}

bool Interlocks::persists(double& held_s, bool condition, double needed_s) const {
  held_s = condition ? held_s + device_.period_s : 0;
  return condition && held_s >= needed_s;
}

std::optional<Alarm> Interlocks::check_sensors(const Scan& scan) {
  for (const InputInfo& info : known_inputs()) {
    const Input input = info.input;
    // Flushing is the cure for a gas beyond its meter's range, and never runs with the tap open.
    const bool being_cleared = (info.is_tracer || input == Input::co2) && scan.clipped.has(input) &&
                               scan.outputs.has(Output::flush_valve);
    if (!watched_.has(input) || being_cleared || info.is_monitor) continue;
    if (scan.absent.has(input))
      return Alarm{Cause::no_samples, phrase("The {} gives no reading.", Phrase(info.label))};
    if (persists(bridged_s_[input], scan.bridged.has(input),
                 info.follows_breathing ? kLongestGapInBreathing_s : kLongestGap_s))
      return Alarm{Cause::overrun, phrase("Too many samples of the {} were lost. Check its cable.",
                                          Phrase(info.label))};
    if (persists(implausible_s_[input], !info.plausible.holds(scan[input]), kDebounce_s)) {
      return Alarm{Cause::implausible_sensor,
                   phrase("The {} reads {:.3g} {}, which cannot be right.", Phrase(info.label),
                          scan[input], info.unit)};
    }
    if (persists(clipped_s_[input], scan.clipped.has(input), kLongestClipping_s))
      return Alarm{Cause::implausible_sensor,
                   phrase("The {} signal stays at the end of its range.", Phrase(info.label))};
    if (persists(unchanged_s_[input], device_.stuck_s[input] > 0 && scan[input] == last_[input],
                 device_.stuck_s[input])) {
      return Alarm{Cause::stuck_sensor, phrase("The {} signal is stuck.", Phrase(info.label))};
    }
  }
  return std::nullopt;
}

std::optional<Alarm> Interlocks::check_circuit(const Scan& scan) {
  const auto wired = [&](Input input) { return watched_.has(input); };
  const bool on_circuit = scan.outputs.has(Output::tap);
  // Flushing is how bad gas is cleared, and it never runs with the tap open.
  const bool gas_matters = patient_present_ && !scan.outputs.has(Output::flush_valve);
  if (persists(low_oxygen_s_,
               gas_matters && wired(Input::o2) && scan[Input::o2] < kLowestOxygen_pct,
               kDebounce_s)) {
    return Alarm{Cause::low_oxygen,
                 phrase("O2 in the circuit is under {:g} %. Check the supply, and flush.",
                        kLowestOxygen_pct)};
  }
  if (persists(high_co2_s_, gas_matters && wired(Input::co2) && scan[Input::co2] > kHighestCo2_pct,
               kDebounce_s)) {
    return Alarm{Cause::high_co2,
                 phrase("CO2 in the circuit is over {:g} %. Change the absorber, and flush.",
                        kHighestCo2_pct)};
  }
  const bool should_circulate =
      persists(blower_on_s_, scan.outputs.has(Output::blower), kBlowerSpinUp_s) || on_circuit;
  if (persists(no_circulation_s_,
               should_circulate && wired(Input::circulation) &&
                   scan[Input::circulation] < kLeastCirculation_L_min,
               kDebounce_s)) {
    return Alarm{Cause::blower_stopped, "The blower has stopped."};
  }
  const bool full = scan[Input::volume] > device_.apparatus.bell_capacity_L - kBellMargin_L &&
                    (gas_matters || scan.outputs.has_any(gas_valves_));
  const bool empty = on_circuit && scan[Input::volume] < kBellMargin_L;
  if (persists(at_stop_s_, wired(Input::volume) && (full || empty), kDebounce_s))
    return Alarm{Cause::bell_at_stop, full ? "The spirometer's bell is at its upper stop."
                                           : "The spirometer's bell is at its lower stop."};
  return std::nullopt;
}

void add_limit(const Limit& limit) { limit_list().add(limit, &Limit::id); }

std::span<const Limit> Interlocks::added_limits() { return limit_list().items(); }

std::optional<Alarm> Interlocks::check_added_limits(const Scan& scan) {
  for (std::size_t k = 0; k < limits_.size(); ++k) {
    const Limit& limit = limits_[k];
    const bool outside = !limit.input || (patient_present_ && device_.inputs.has(*limit.input) &&
                                          !limit.allowed.holds(scan[*limit.input]));
    const bool on = !limit.output || scan.outputs.has(*limit.output);
    if (limit.forgiven_share && on && !outside)
      broken_s_[k] = std::max(0.0, broken_s_[k] - *limit.forgiven_share * device_.period_s);
    else if (persists(broken_s_[k], outside && on, std::max(limit.longest_s, kDebounce_s)))
      return Alarm{Cause::added_limit, limit.alarm};
  }
  return std::nullopt;
}

double Interlocks::Closing::lasted_s(Outputs closers, Outputs wanted, Outputs in_force,
                                     double now_s) {
  if (now_s - last_s > kBreathingPause_s && !in_force.has_any(closers)) since_s.reset();
  if (!wanted.has_any(closers)) return 0;
  last_s = now_s;
  if (!since_s) since_s = now_s;
  return now_s - *since_s;
}

std::optional<Alarm> Interlocks::check(const Scan& scan) {
  watched_ = watched_ | (guards_of(scan.outputs) & device_.inputs);
  auto alarm = check_sensors(scan);
  if (!alarm) alarm = check_circuit(scan);
  if (!alarm) alarm = check_added_limits(scan);
  last_ = scan;
  return alarm;
}

std::optional<Alarm> Interlocks::check(Outputs wanted, double now_s) {
  if (wanted.has(Output::tap)) {
    const bool blower_off = device_.outputs.has(Output::blower) && !wanted.has(Output::blower);
    if (!patient_present_ || blower_off || wanted.has_any(tracer_valves()) ||
        wanted.has(Output::flush_valve)) {
      return Alarm{Cause::forbidden_outputs,
                   "The tap may open only for a patient, with the blower on and the valves for the "
                   "tracer and the flush shut."};
    }
    if (low_oxygen_s_ > 0 && !last_.outputs.has(Output::tap))
      return Alarm{Cause::low_oxygen, "The circuit holds too little O2 to switch in."};
  }
  if (shutter_.lasted_s({Output::shutter}, wanted, last_.outputs, now_s) >= kLongestShutter_s)
    return Alarm{Cause::shutter_too_long,
                 phrase("The shutter was held shut for {:g} s.", kLongestShutter_s)};
  if (airway_.lasted_s(airway_closers(), wanted, last_.outputs, now_s) >= kLongestClosedAirway_s)
    return Alarm{Cause::shutter_too_long,
                 phrase("The airway was held shut for {:g} s.", kLongestClosedAirway_s)};
  return std::nullopt;
}

}  // namespace pftlab
