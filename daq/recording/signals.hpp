#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include <span>
#include "models/signal/range.hpp"

namespace pftlab {

/// These are the common ones. A plugin gets further values from `input_named`.
enum class Input : std::uint8_t {
  flow,
  volume,
  mouth,
  o2,
  co2,
  room_temperature,
  spirometer_temperature,
  sensor_temperature,
  barometer,
  humidity,
  circulation
};
constexpr std::size_t kInputCount = 11;

/// With every output off the patient breathes room air: shutter open, tap to the room, gas and
/// heat off.
enum class Output : std::uint8_t {
  shutter,
  tap,
  oxygen_valve,
  air_valve,
  flush_valve,
  blower,
  heater,
  heartbeat
};
constexpr std::size_t kOutputCount = 8;
/// Of inputs, and likewise of outputs, with all that plugins add.
constexpr std::size_t kMostSignals = 32;

template <typename Member>
class SetOf {
 public:
  constexpr SetOf() = default;
  constexpr SetOf(std::initializer_list<Member> members) {
    for (const Member member : members) set(member);
  }

  static constexpr SetOf all_but(SetOf some) {
    some.bits_ = ~some.bits_;
    return some;
  }

  constexpr bool has(Member member) const { return (bits_ & bit(member)) != 0; }
  constexpr bool has_all(SetOf other) const { return (bits_ & other.bits_) == other.bits_; }
  constexpr bool has_any(SetOf other) const { return (bits_ & other.bits_) != 0; }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr SetOf& set(Member member, bool on = true) {
    bits_ = on ? bits_ | bit(member) : bits_ & ~bit(member);
    return *this;
  }
  constexpr SetOf operator|(SetOf other) const {
    other.bits_ |= bits_;
    return other;
  }
  constexpr SetOf operator&(SetOf other) const {
    other.bits_ &= bits_;
    return other;
  }
  constexpr SetOf without(SetOf other) const {
    other.bits_ = bits_ & ~other.bits_;
    return other;
  }
  constexpr bool operator==(const SetOf&) const = default;

 private:
  static constexpr std::uint32_t bit(Member member) {
    const auto place = static_cast<unsigned>(member);
    return place < kMostSignals ? 1U << place : 0;
  }
  std::uint32_t bits_ = 0;
};

using Inputs = SetOf<Input>;
using Outputs = SetOf<Output>;

template <typename Value>
struct PerInput : std::array<Value, kMostSignals> {
  Value& operator[](Input input) { return this->at(static_cast<std::size_t>(input)); }
  const Value& operator[](Input input) const { return this->at(static_cast<std::size_t>(input)); }
};

/// One sample of every input, in the unit of its channel.
struct Scan {
  PerInput<double> values{};
  Inputs clipped;
  Outputs outputs;           ///< In force when it was taken.
  Inputs bridged;            ///< Their frames were lost, so these are filled in.
  Inputs absent;             ///< Their device gives no reading. They are 0.
  unsigned lost_frames = 0;  ///< Since the scan before.

  double operator[](Input input) const { return values[input]; }
};

struct InputInfo {
  Input input;
  std::string_view name;     ///< In a wiring file.
  std::string_view channel;  ///< In a recording.
  std::string_view label;
  std::string_view unit;
  Range plausible;
  double stuck_s;  ///< A live sensor's noise changes its code sooner than this.
  /// It is read together with the flow, and so must share its board's clock.
  bool follows_breathing = false;
  std::optional<Range> usual;  ///< What a trace of it shows at first, if not all that is plausible.
  std::string_view spellings;  ///< Of a column of it, before the unit. Blanks part them.
  bool is_tracer = false;  ///< A gas that is dosed into the closed circuit, and flushed out of it.
  bool gives_frc = false;  ///< The biological control of lung volumes guards it.
  /// The size of the apparatus that says what one point of O2 reads as on it.
  std::string_view oxygen_error;
  /// It watches the patient beside any test, where it is shown. Its absence stops nothing.
  bool is_monitor = false;
};

/// The common ones.
const std::array<InputInfo, kInputCount>& all_inputs();
/// Those, and the ones that plugins have added.
std::span<const InputInfo> known_inputs();
/// The same name always gives the same input, whether or not it has been added yet.
Input input_named(std::string_view name);
void add_input(const InputInfo& input);
/// Throws std::out_of_range for one that was never added.
const InputInfo& info_of(Input input);

struct OutputInfo {
  Output output;
  std::string_view name;
  bool closes_airway = false;  ///< The interlocks then limit how long it is on.
  bool doses_tracer = false;   ///< They then never let it be on while a patient is on the circuit.
  /// One second of a wave between -1 and 1. An analog output repeats it for as long as it is on.
  std::span<const double> waveform;
};

// As for inputs.
const std::array<OutputInfo, kOutputCount>& all_outputs();
std::span<const OutputInfo> known_outputs();
Output output_named(std::string_view name);
void add_output(const OutputInfo& output);
std::string_view name_of(Output output);
std::span<const double> waveform_of(Output output);
Outputs airway_closers();
Outputs tracer_valves();
/// Those that have a property, such as `&InputInfo::is_tracer`.
Inputs inputs_with(bool InputInfo::*property);

/// A figure under `[apparatus]` in the wiring that a plugin needs. A yes or no is 1 or 0.
struct ApparatusSize {
  std::string_view name;
  Range plausible;  ///< Empty for a yes or no.
  double usual = 0;
  Inputs affects;  ///< Their checks fall due when it changes.
  // It has no default on a rig with one of these.
  Inputs needed_with;
  Outputs needed_for;
};

std::span<const ApparatusSize> added_sizes();
void add_size(const ApparatusSize& size);

}  // namespace pftlab
