#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <vector>

#include "daq/recording/signals.hpp"
#include "models/signal/values.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// What the patient, or the engineer with their tools, is asked to do. A plugin gets further
/// values from `cue_named`.
enum class Cue : std::uint8_t {
  off_mouthpiece,
  breathe_normally,
  breathe_in_fully,
  breathe_in_fast,
  breathe_out_fully,
  stroke_syringe,
  load_bell,
  inject_air,
  apply_room_air,
  apply_test_gas,
  apply_pressure,
  run_stopwatch,
  empty_bell,
  fill_bell,
  add_oxygen,
  inject_test_gas,
};

/// What the moving picture on the patient's screen does.
enum class Motion : std::uint8_t { breathe, wait, fill, empty, blast, hold, walk };

struct CueInfo {
  Cue cue;
  std::string_view name;
  std::string_view patient_text;  ///< Empty for one that is meant for the engineer.
  bool paced = false;             ///< A beat sounds at the prompt's target, in Hz.
  Motion motion = Motion::breathe;
};

// As for inputs.
std::span<const CueInfo> common_cues();
Cue cue_named(std::string_view name);
void add_cue(const CueInfo& cue);
/// One that was never added has no words.
CueInfo info_of(Cue cue);

struct alignas(8) Prompt {
  Cue cue = Cue::off_mouthpiece;
  float target = 0;  ///< A pace in Hz, or the flow, volume or pressure that the cue asks for.
};

/// The fixed sizes of a lab's equipment.
struct Apparatus {
  double flow_L_s_per_V = 2;             ///< Until the sensor is calibrated.
  double mouthpiece_dead_space_L = 0.1;  ///< From the lips to the shutter.
  double circuit_volume_L = 4;           ///< With the bell at its lowest.
  double circuit_dead_space_L = 0.1;
  double bell_capacity_L = 10;
  double oxygen_flow_L_min = 3;
  double absorber_capacity_L = 100;  ///< Of CO2.
  double resistance_kPa_s_L = 0;     ///< Of the filter, flow head and shutter.
  bool dry_seal = false;             ///< The spirometer holds no water.
  /// From the lips to where an analyser samples the breath.
  std::optional<double> sampling_dead_space_L;
  std::optional<double> supply_dead_space_L;  ///< From there to the valve of a gas supply.
  Values added;                               ///< Those that plugins have declared.

  double operator[](const ApparatusSize& size) const {
    return added.find(size.name).value_or(size.usual);
  }
};

/// From volts to a channel's unit.
struct VoltScale {
  double gain = 1;
  double offset = 0;
};

/// One fact of a wiring, so that a change of it can be told.
struct WiringFact {
  std::string name;
  std::string text;
  Inputs affects;
};

struct DeviceInfo {
  std::string name;
  bool simulated = false;
  bool keeps_time = true;  ///< Samples come whether or not they are read.
  double period_s = 0;
  Inputs inputs;
  Outputs outputs;
  PerInput<double> delays_s{};
  PerInput<double> stuck_s{};               ///< 0 where a constant reading is no fault.
  PerInput<std::optional<double>> typed{};  ///< Ambient values that no sensor gives.
  Apparatus apparatus;

  Inputs read_by_eye;  ///< Instruments without a channel, whose readings are typed as a test runs.
  PerInput<VoltScale> scales{};
  std::vector<WiringFact> wiring;

  Outputs falling_safe;  ///< Their device turns them off by itself when the program goes quiet.

  bool has_circuit() const {
    return (inputs | read_by_eye).has_any(inputs_with(&InputInfo::is_tracer));
  }
  bool knows(Input input) const {
    return inputs.has(input) || typed[input] || read_by_eye.has(input);
  }
};

/// A board that sends nothing for longer has failed.
constexpr double kLongestSilence_s = 0.4;

/// A fault that ends an acquisition.
class DeviceError : public Failure {
 public:
  enum class Kind { overrun, lost, ended };
  DeviceError(Kind kind, const Phrase& cause) : Failure(cause), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

/// What has been seen of one of several boards.
struct BoardState {
  std::string name;
  std::optional<double> rate_Hz;  ///< By the computer's clock.
  std::size_t lost_frames = 0;
  Phrase trouble;
};

/// Samples in, commands out. One thread uses it at a time.
class Device {
 public:
  virtual ~Device() = default;

  /// The period and delays are final once it has started.
  virtual const DeviceInfo& info() const = 0;
  virtual void start() = 0;
  /// Harmless when repeated.
  virtual void stop() = 0;
  /// Appends what has arrived, after waiting 10 ms at most.
  virtual void read(std::vector<Scan>& scans) = 0;
  /// Throws unless what is to be off is known to be off. Outputs that it lacks are ignored.
  virtual void write(Outputs outputs) = 0;

  /// The clock by which silence is timed. A device that keeps time is asked from any thread.
  virtual double now_s() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
  }
  /// Empty where one clock serves all.
  virtual std::vector<BoardState> boards() const { return {}; }

  /// Only a virtual patient hears this.
  virtual void prompt(Prompt /*prompt*/) {}
  /// What a virtual engineer would read off a reference instrument and type in.
  virtual std::optional<double> reference_reading(std::string_view /*key*/) { return std::nullopt; }
};

}  // namespace pftlab
