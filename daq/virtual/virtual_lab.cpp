#include "daq/virtual/virtual_lab.hpp"

#include <numbers>
#include <thread>
#include <utility>

namespace pftlab::virtual_lab {
namespace {

constexpr double kBlock_s = 0.01;
constexpr double kExpiredViscosity = 0.975;  // Against room air's, at about 30 °C.
constexpr double kScreen_kPa_s_L = 0.04;
constexpr double kFilterAndHead_kPa_s_L = 0.14;
constexpr double kHeatedHead_C = 37;
constexpr double kWatchdog_s = 0.5;
constexpr double kGainError = 0.006;
constexpr double kDeadSpaceError_L = 0.008;

void leave_out_unwired(DeviceInfo& info, const RigPlan& rig) {
  const Room room;
  info.inputs = info.inputs.without(rig.unwired);
  info.outputs = info.outputs.without(rig.by_hand);
  info.read_by_eye = rig.read_by_eye;
  // As typed on another day. The daily check brings them up to date.
  for (const auto& [input, value] : {std::pair(Input::room_temperature, room.celsius - 1),
                                     {Input::barometer, room.pressure_kPa + 0.9},
                                     {Input::humidity, 50},
                                     {Input::spirometer_temperature, room.celsius + 2.5}}) {
    if (rig.unwired.has(input)) info.typed[input] = value;
  }
}

void state_effects(DeviceInfo& info, const RigPlan& rig) {
  if (rig.has_effect("apparatus-resistance"))
    info.apparatus.resistance_kPa_s_L = kFilterAndHead_kPa_s_L;
  info.apparatus.dry_seal = rig.has_effect("dry-seal");
  if (!rig.has_effect("heated-sensor")) return;
  info.inputs.set(Input::sensor_temperature, false);
  info.outputs.set(Output::heater, false);
  info.typed[Input::sensor_temperature] = kHeatedHead_C;
}

DeviceInfo described(const VirtualLab::Options& options) {
  DeviceInfo info{.name = "Virtual lab",
                  .simulated = true,
                  .keeps_time = options.real_time,
                  .period_s = 1 / options.rate_Hz};
  for (const InputInfo& input : all_inputs()) {
    info.inputs.set(input.input);
    info.stuck_s[input.input] = input.stuck_s;
    info.scales[input.input] = Sensors::scale_of(input.input);
  }
  for (const OutputInfo& output : all_outputs()) info.outputs.set(output.output);
  for (const InstrumentInfo& instrument : added_instruments()) {
    if (instrument.describe != nullptr) instrument.describe(options.rig, info.apparatus);
    info.outputs = info.outputs | instrument.outputs;
    for (const auto& sensor : instrument.sensors) {
      info.inputs.set(sensor.first);
      info.scales[sensor.first] = Sensors::scale_of(sensor.first);
      info.stuck_s[sensor.first] = info_of(sensor.first).stuck_s;
      if (sensor.second.delay_s > 0)
        info.delays_s[sensor.first] = sensor.second.delay_s + sensor.second.lag_s;
    }
  }

  info.apparatus.sampling_dead_space_L = 0.035;
  info.apparatus.supply_dead_space_L = 0.02;
  leave_out_unwired(info, options.rig);
  state_effects(info, options.rig);
  return info;
}

}  // namespace

VirtualLab::VirtualLab(Options options)
    : options_(options),
      info_(described(options)),
      circuit_(room_, info_.apparatus),
      bench_(options.seed + 1),
      technician_(options.seed + 3),
      sensors_(options.seed),
      head_celsius_(options.rig.has_effect("heated-sensor") ? kHeatedHead_C : 29) {
  Chance chance(options.seed + 2);
  day_ = {1 + chance.usual(kGainError), 1 + chance.usual(kGainError), 1 + chance.usual(kGainError),
          chance.usual(kDeadSpaceError_L)};

  seat(std::nullopt);
}

void VirtualLab::seat(const std::optional<Physiology>& patient) {
  patient_.reset();
  instruments_.clear();
  for (const InstrumentInfo& instrument : added_instruments())
    instruments_.push_back(instrument.make());
  if (!patient) return;
  const Gas mouthpiece{(info_.apparatus.circuit_dead_space_L + day_.dead_space_L) *
                       room_.air_density()};
  patient_ = {Breather(*patient, 7919 * options_.seed + ++patients_seated_),
              Lungs(*patient, room_.saturated_density(kBody_C)), mouthpiece};
}

double VirtualLab::resting_bell_L() const {
  const double held_L =
      patient_ ? patient_->breather.volume_L() - patient_->breather.body().frc_L : 0;
  return circuit_.bell_L() + held_L * room_.saturated_density(kBody_C) / circuit_.density();
}

Values VirtualLab::truth(const Physiology& patient) {
  Values values{{"FRC", patient.frc_L},
                {"TLC", patient.tlc_L},
                {"RV", patient.rv_L},
                {"VC", patient.vc_L()},
                {"IC", patient.tlc_L - patient.frc_L},
                {"ERV", patient.frc_L - patient.rv_L},
                {"trapped_gas", patient.trapped_L},
                {"Raw", patient.raw_kPa_s_L}};
  for (const InstrumentInfo& instrument : added_instruments()) {
    for (const auto& [index, value] : instrument.truth ? instrument.truth(patient) : Values())
      values.set(index, value);
  }
  return values;
}

Scene VirtualLab::scene(double step_s) {
  return {step_s,
          prompt_,
          outputs_,
          room_,
          info_.apparatus,
          faults_,
          patient_ ? &patient_->breather : nullptr,
          options_.rig,
          day_,
          circuit_,
          patient_ ? &patient_->lungs : nullptr,
          bench_.gas.value_or(circuit_.sampled()),
          sensors_.last()};
}

void VirtualLab::start() { wall_offset_s_ = Device::now_s() - time_s_; }

double VirtualLab::breathe(double step_s) {
  auto& [breather, lungs, mouthpiece] = *patient_;
  Scene heard = scene(step_s);
  if (heard.prompt.cue <= Cue::inject_test_gas && info_of(heard.prompt.cue).patient_text.empty())
    heard.prompt = {};
  for (const auto& instrument : instruments_) heard.prompt = instrument->obeyed(heard);
  breather.hear(step_s, heard.prompt);
  for (const auto& instrument : instruments_) instrument->lead(heard, breather);
  breather.move(step_s, outputs_.has(Output::shutter));
  static const double body_vapour_kPa = vapour_kPa(kBody_C);
  const double mmol = breather.flow_L_s() * step_s * room_.density(kBody_C, body_vapour_kPa);
  const bool sealed = breather.on_mouthpiece() && !breather.bypasses_mouth();
  Gas air{1e9};
  Gas& source = sealed && on_circuit_ ? circuit_.gas() : air;
  if (mmol < 0) mouthpiece.add(source.mixture, -mmol);
  lungs.breathe(mmol, mouthpiece);
  if (mmol < 0) source.mmol += mmol;
  if (mmol > 0) {
    mouthpiece.mmol -= mmol;
    source.add(mouthpiece.mixture, mmol);
    if (sealed && on_circuit_) circuit_.take_breath(mmol);
  }
  mouthpiece.mixture.blend({}, breather.leaking_share() * std::abs(mmol) / mouthpiece.mmol);
  lungs.exchange(step_s);

  if (!sealed) return 0;
  // The screen's drop in pressure goes with viscosity, and with the volume at its own temperature.
  const double vapour = mmol > 0 ? vapour_kPa(head_celsius_) : room_.vapour();
  const double against_calibration = (273.15 + room_.celsius) / (273.15 + head_celsius_);
  return mmol / step_s / room_.density(head_celsius_, vapour) * against_calibration *
         (mmol > 0 ? kExpiredViscosity : 1);
}

void VirtualLab::step_circuit(double step_s) {
  const Outputs by_hand = options_.rig.by_hand;
  const Outputs working =
      outputs_.without(by_hand).set(Output::blower, outputs_.has(Output::blower));
  technician_.prepare(step_s, prompt_, circuit_);
  if (bench_.injected_L > 0)
    circuit_.gas().add(bench_.injected, bench_.injected_L * room_.air_density());
  bool tap = outputs_.has(Output::tap);
  if (patient_ && by_hand.has(Output::tap))
    tap = technician_.turn_tap(step_s, tap, patient_->breather);
  if (patient_ && by_hand.has(Output::oxygen_valve)) {
    const double flow_L_min =
        technician_.feed_oxygen(step_s, tap, resting_bell_L(), patient_->breather.body());
    if (!faults_.no_oxygen) circuit_.add_dry({0, 1, 0}, flow_L_min / 60 * step_s);
  }
  if (!tap) switched_in_L_ = circuit_.bell_L();
  if (tap) level_shift_L_ = resting_bell_L() - switched_in_L_;
  // Without a flow sensor, spirometry is done on the bell, with the blower off.
  on_circuit_ = tap || (!info_.inputs.has(Input::flow) && !outputs_.has(Output::blower));
  if (options_.rig.has_effect("circuit-warms")) circuit_.warm(step_s, tap);
  circuit_.step(step_s, working, faults_, bench_.load_kPa);
}

Scan VirtualLab::step(double step_s) {
  time_s_ += step_s;
  if (beat_s_ && time_s_ - *beat_s_ > kWatchdog_s) outputs_ = {};
  bench_.step(step_s, prompt_);
  const double flow_L_s =
      bench_.syringe_flow_L_s + (patient_ ? day_.flow_gain * breathe(step_s) : 0);
  step_circuit(step_s);

  if (!options_.rig.has_effect("heated-sensor"))
    relax(head_celsius_,
          room_.celsius + (outputs_.has(Output::heater) || faults_.heater_stuck_on ? 30 : 0),
          step_s, 90);

  const Scene now = scene(step_s);
  const Mixture& gas = now.at_analysers;
  const double mouth_kPa =
      bench_.mouth_kPa != 0
          ? bench_.mouth_kPa
          : kScreen_kPa_s_L * flow_L_s + (patient_ ? patient_->breather.transmitted_kPa() : 0);
  PerInput<double> perfect{{flow_L_s, circuit_.bell_L() * (patient_ ? day_.bell_gain : 1),
                            mouth_kPa, 100 * gas.o2, 100 * gas.co2, room_.celsius,
                            circuit_.celsius(), head_celsius_, room_.pressure_kPa,
                            100 * room_.humidity, circuit_.circulation_L_min()}};
  for (const auto& instrument : instruments_) instrument->step(now, perfect);
  return sensors_.read(perfect, step_s, faults_);
}

void VirtualLab::read(std::vector<Scan>& scans) {
  if (faults_.unplugged)
    throw DeviceError(DeviceError::Kind::lost, "The virtual board was unplugged.");
  if (faults_.overrun)
    throw DeviceError(DeviceError::Kind::overrun, "The virtual board's buffer overran.");
  if (options_.real_time) std::this_thread::sleep_for(std::chrono::milliseconds(4));
  const double step_s = info_.period_s / faults_.clock_rate;
  const double until_s =
      options_.real_time ? Device::now_s() - wall_offset_s_ : time_s_ + std::max(kBlock_s, step_s);
  while (time_s_ + step_s / 2 < until_s) {
    const Scan scan = step(step_s);
    if (!faults_.silent) scans.push_back(scan);
  }
}

void VirtualLab::write(Outputs outputs) {
  if (faults_.failing_writes > 0) {
    --faults_.failing_writes;
    throw DeviceError(DeviceError::Kind::lost, "The virtual board did not set its lines.");
  }
  if (info_.outputs.has(Output::heartbeat) &&
      outputs.has(Output::heartbeat) != outputs_.has(Output::heartbeat))
    beat_s_ = time_s_;
  // Wired as the manual requires: without the board, every valve springs to its safe side.
  outputs_ = faults_.unplugged ? Outputs() : outputs;
}

std::optional<double> VirtualLab::reference_reading(std::string_view key) {
  if (patient_) {
    const Physiology& body = patient_->breather.body();
    const double to_bell = room_.saturated_density(kBody_C) / circuit_.density();
    if (key == "level_shift_L") return level_shift_L_;
    if (key == "bell_erv_L") return (body.frc_L - body.rv_L) * to_bell;
    if (key == "bell_ivc_L") return body.vc_L() * to_bell;
  }
  const std::array<std::pair<std::string_view, double>, 13> readings{{
      {"spirometer_temperature_C", circuit_.celsius()},

      {"air_added_L", bench_.last_injection_L},
      {"spirometer_end_temperature_C", circuit_.celsius()},
      {"reference_temperature_C", room_.celsius},
      {"reference_bell_temperature_C", circuit_.celsius()},
      {"reference_head_temperature_C", head_celsius_},
      {"reference_pressure_kPa", room_.pressure_kPa},
      {"reference_humidity_pct", 100 * room_.humidity},
      {"reference_mouth_kPa", bench_.mouth_kPa},

      {"test_gas_o2_pct", 100 * kTestGas.o2},
      {"test_gas_co2_pct", 100 * kTestGas.co2},

      {"stopwatch_s", bench_.stopwatch_s},
      {"syringe_moved_L", faults_.syringe_leak_L_min},
  }};
  for (const auto& [name, value] : readings) {
    if (name == key || std::string(name) + "_again" == key) return value;
  }
  for (const auto& instrument : instruments_) {
    if (const auto value = instrument->reference_reading(key)) return value;
  }
  return std::nullopt;
}

}  // namespace pftlab::virtual_lab
