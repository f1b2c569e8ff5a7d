#include "daq/recording/signals.hpp"
#include "daq/recording/open_list.hpp"

namespace pftlab {
namespace {

auto& input_list() {
  static OpenList<InputInfo, Input, &InputInfo::input> list(all_inputs());
  return list;
}

auto& size_list() {
  static GrowingList<ApparatusSize> list;
  return list;
}

auto& output_list() {
  static OpenList<OutputInfo, Output, &OutputInfo::output> list(all_outputs());
  return list;
}

}  // namespace

const std::array<InputInfo, kInputCount>& all_inputs() {
  static constexpr std::array<InputInfo, kInputCount> inputs{{
      {Input::flow, "flow", "flow_V", "flow", "V", {-30, 30}, 2, true, {{-2, 2}}},
      {Input::volume, "volume", "volume_L", "spirometer volume", "L", {-1, 20}, 10, true, {{0, 4}}},
      {Input::mouth, "mouth", "mouth_kPa", "mouth pressure", "kPa", {-15, 15}, 2, true, {{-1, 1}}},
      {Input::o2, "o2", "o2_pct", "O2", "%", {-1, 102}, 10, false, {{15, 35}}},
      {Input::co2, "co2", "co2_pct", "CO2", "%", {-0.5, 12}, 10, false, {{0, 2}}},
      {Input::room_temperature,
       "room_temperature",
       "room_temperature_C",
       "room temperature",
       "°C",
       {5, 45},
       0},
      {Input::spirometer_temperature,
       "spirometer_temperature",
       "bell_temperature_C",
       "spirometer temperature",
       "°C",
       {5, 45},
       0},
      {Input::sensor_temperature,
       "sensor_temperature",
       "head_temperature_C",
       "flow sensor temperature",
       "°C",
       {5, 45},
       30},
      {Input::barometer,
       "barometer",
       "barometer_kPa",
       "barometer",
       "kPa",
       {50, 110},
       0,
       false,
       {{95, 105}}},
      {Input::humidity, "humidity", "room_humidity_pct", "humidity", "%", {0, 100}, 0},
      {Input::circulation,
       "circulation",
       "circulation_L_min",
       "blower flow",
       "L/min",
       {-20, 600},
       0},
  }};
  return inputs;
}

const std::array<OutputInfo, kOutputCount>& all_outputs() {
  static constexpr std::array<OutputInfo, kOutputCount> outputs{{
      {Output::shutter, "shutter", true},
      {Output::tap, "tap"},
      {Output::oxygen_valve, "oxygen_valve"},

      {Output::air_valve, "air_valve"},
      {Output::flush_valve, "flush_valve"},
      {Output::blower, "blower"},
      {Output::heater, "heater"},

      {Output::heartbeat, "heartbeat"},
  }};
  return outputs;
}

std::span<const InputInfo> known_inputs() { return input_list().known(); }
Input input_named(std::string_view name) { return input_list().named(name); }
void add_input(const InputInfo& input) { input_list().add(input); }
const InputInfo& info_of(Input input) { return input_list().at(input); }

std::span<const OutputInfo> known_outputs() { return output_list().known(); }
Output output_named(std::string_view name) { return output_list().named(name); }
void add_output(const OutputInfo& output) { output_list().add(output); }
std::string_view name_of(Output output) { return output_list().at(output).name; }

std::span<const double> waveform_of(Output output) { return output_list().at(output).waveform; }

Outputs airway_closers() {
  Outputs closers;
  for (const OutputInfo& info : known_outputs()) closers.set(info.output, info.closes_airway);
  return closers;
}

Outputs tracer_valves() {
  Outputs valves;
  for (const OutputInfo& info : known_outputs()) valves.set(info.output, info.doses_tracer);
  return valves;
}

Inputs inputs_with(bool InputInfo::*property) {
  Inputs inputs;
  for (const InputInfo& info : known_inputs()) inputs.set(info.input, info.*property);
  return inputs;
}

std::span<const ApparatusSize> added_sizes() { return size_list().items(); }
void add_size(const ApparatusSize& size) { size_list().add(size, &ApparatusSize::name); }

}  // namespace pftlab
