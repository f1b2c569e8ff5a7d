#include "modules/helium/circuit_steps.hpp"

#include <fmt/core.h>

#include <cmath>

#include "daq/device/interlocks.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/signals.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/flushing.hpp"
#include "modules/toolkit/sensor_steps.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::steps {
namespace {

using Kind = CircuitTask::Kind;

constexpr double kReading_s = 10;
constexpr double kSteadyHelium_pct = 0.004;
constexpr double kWarmUp_s = 600;
constexpr double kOxygen_pct = 28.5;  // Mixing with the lungs' gas takes it down by about 3.

Step check_absorber() {
  const auto is_fresh = [](Live& live) {
    if (live.absorber_used_L >= live.device.apparatus.absorber_capacity_L)
      live.failure = "The CO2 absorber is used up. Change it, and enter that in the logbook.";
    return true;
  };
  return with({"meter", "", {}, is_fresh}, {}, {Kind::mix});
}

/// On air, since the meter answers a little to oxygen too (ECSC 1993, B.2).
std::vector<Step> zero_meter(const DeviceInfo& device) {
  std::vector<Step> series = read_helium(device, "helium_zero_pct");
  Step& wait = series.front();
  wait.phase = "meter";
  wait.text =
      "Waiting for the helium meter to be warm and steady. Look at the absorbers' colour and the "
      "water level.";
  if (!device.inputs.has(helium::meter_input())) return series;
  wait.longest_s = kWarmUp_s;
  wait.if_too_long = "The helium meter did not settle in 10 minutes.";
  return series;
}

std::vector<Step> dose_gases(const DeviceInfo& device, double air_L) {
  // A rolling seal keeps a litre of air.
  const double gas_L =
      device.apparatus.circuit_volume_L +
      (device.apparatus.dry_seal && !device.outputs.has(Output::flush_valve) ? 1 : 0);
  const double oxygen_pct = oxygen_before_dilution_pct(gas_L, air_L);
  const double oxygen_L = gas_L * (oxygen_pct - kOxygenInAir_pct) / (100 - oxygen_pct);
  const double helium_L = 0.97 * (gas_L + oxygen_L) * kDosedHelium_pct / (100 - kDosedHelium_pct);
  return {
      can_dose(device, Output::oxygen_valve)
          ? by_valve(
                "oxygen", "Adding oxygen.", "Oxygen did not reach its level. Check the supply.",
                {Kind::dose, air_L, Input::o2, Output::oxygen_valve, oxygen_before_dilution_pct})
          : by_hand("oxygen", phrase("Add {:.1f} L of oxygen, and shut its valve.", oxygen_L),
                    {Cue::add_oxygen, static_cast<float>(oxygen_L)}),
      can_dose(device, helium::helium_valve())
          ? by_valve("helium", "Adding helium.", "Helium did not reach 10 %. Check the supply.",
                     {Kind::dose, 0, helium::meter_input(), helium::helium_valve(),
                      [](double /*gas_L*/, double /*air_L*/) { return kDosedHelium_pct; }})
          : by_hand("helium",
                    phrase("Add about {:.1f} L of helium, for nearly 10 %, and shut its valve.",
                           helium_L),
                    {helium::add_helium(), static_cast<float>(helium_L)})};
}

/// The bell measures the air as it is inside, so it is turned back to the room's conditions.
std::vector<Step> add_air_by_valve(const DeviceInfo& device, double air_L) {
  const auto before_L = std::make_shared<double>();
  const auto mark = [before_L](Live& live) {
    *before_L = live.mean(Input::volume, kReading_s);
    return true;
  };
  const auto measure = [before_L](Live& live) {
    const GasConditions room{live.mean(Input::room_temperature, kReading_s),
                             live.mean(Input::barometer, kReading_s),
                             live.mean(Input::humidity, kReading_s)};
    const GasConditions bell = spirometer_conditions(
        room, live.mean(Input::spirometer_temperature, kReading_s), live.device.apparatus.dry_seal);
    const ToBody<GasState::saturated> bell_to_body{btps_factor(bell)};
    const SaturatedVolume rise{live.mean(Input::volume, kReading_s) - *before_L};
    live.recording.set(helium::fact::kAirAdded,
                       ambient_to_body(room).back(bell_to_body(rise)).litres);
    return true;
  };
  std::vector<Step> series{
      with({"air", "", {}, mark}, {}, {Kind::mix}),
      by_valve("air", "Adding air for a full inspiration.",
               "The air could not be added. Check its supply.", {Kind::add_air, air_L})};
  append(series, read_helium(device, "helium_after_air_pct"));
  series.push_back(with({"read", "", {}, measure}, {}, {Kind::mix}));
  return series;
}

std::vector<Step> add_air_by_hand(const DeviceInfo& device, double air_L) {
  const auto litres = static_cast<float>(std::ceil(air_L));
  std::vector<Step> series{
      by_hand(
          "air",
          phrase("Add {:g} L of room air with the syringe or the hand pump, and close the port.",
                 litres),
          {Cue::inject_air, litres}),
      with(checks::ask("air_added_L",
                       "How many litres went in? For a pump, give its strokes times their volume.",
                       {0.5, 10}),
           {}, {Kind::mix})};
  append(series, read_helium(device, "helium_after_air_pct"));
  return series;
}

}  // namespace

double oxygen_before_dilution_pct(double gas_L, double air_L) {
  const double left_by_helium = 1 - kDosedHelium_pct / 100;
  return (kOxygen_pct + (kOxygen_pct - kOxygenInAir_pct) * air_L * left_by_helium / gas_L) /
         left_by_helium;
}

std::vector<Step> read_helium(const DeviceInfo& device, const std::string& key) {
  std::vector<Step> series{
      checks::steady_reading(device, helium::meter_input(), key, kSteadyHelium_pct)};
  if (!device.inputs.has(helium::meter_input()))
    series.insert(series.begin(), {"read", "The gases are mixing.", {}, {}, 3 * kReading_s});
  for (Step& step : series) step.circuit = {Kind::mix};
  return series;
}

Procedure with_helium_circuit(const DeviceInfo& device, double air_L, bool with_air) {
  Procedure procedure{
      .steps = {flush(device), check_absorber()},
      .needs = Inputs{Input::volume, helium::meter_input(), Input::spirometer_temperature,
                      Input::room_temperature, Input::barometer, Input::humidity} |
               (device.inputs & Inputs{Input::o2, Input::co2}),
      .drives = device.outputs & (gas_valves() | Outputs{Output::flush_valve, Output::blower})};
  if (!device.outputs.has(Output::blower) && device.outputs.has(Output::flush_valve))
    procedure.steps.insert(procedure.steps.begin(), checks::instruct("Switch the blower on."));
  append(procedure.steps, zero_meter(device));
  append(procedure.steps, dose_gases(device, air_L));
  append(procedure.steps, read_helium(device, "helium_before_air_pct"));
  if (with_air)
    append(procedure.steps, can_dose(device, Output::air_valve) ? add_air_by_valve(device, air_L)
                                                                : add_air_by_hand(device, air_L));
  return procedure;
}

}  // namespace pftlab::steps
