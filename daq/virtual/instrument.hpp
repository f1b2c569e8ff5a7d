#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "daq/virtual/breather.hpp"
#include "daq/virtual/circuit.hpp"
#include "daq/virtual/lungs.hpp"
#include "daq/virtual/rigs.hpp"
#include "daq/virtual/sensors.hpp"

namespace pftlab::virtual_lab {

/// What no check with a syringe or a pump sees: a patient's own filter, mouthpiece and body.
struct DayErrors {
  double flow_gain = 1;
  double bell_gain = 1;
  double body_gain = 1;  ///< Of the room that they take up.
  double dead_space_L = 0;
};

/// The virtual lab in one step of time, as an instrument meets it.
struct Scene {
  double step_s = 0;
  Prompt prompt;
  Outputs outputs;
  const Room& room;
  const Apparatus& apparatus;
  const Faults& faults;
  const Breather* patient = nullptr;  ///< Null on the bench.
  const RigPlan& rig;
  const DayErrors& day;
  Circuit& circuit;
  Lungs* lungs = nullptr;
  Mixture at_analysers;  ///< The circuit's, or the engineer's test gas.
  const Scan& read;      ///< What the sensors last gave.

  // By the names that the instrument gave them.
  bool makes(std::string_view mistake) const;
  bool has(std::string_view fault) const;
};

/// A plugin's part of the virtual lab. Each patient who is seated meets a new one.
class Instrument {
 public:
  virtual ~Instrument() = default;

  /// What the patient does when asked. At a cue that they do not know, they hold their breath.
  virtual Prompt obeyed(const Scene& scene) { return scene.prompt; }
  /// Has the patient make this test's own manoeuvres and mistakes.
  virtual void lead(const Scene& /*scene*/, Breather& /*patient*/) {}
  /// Sets what its sensors would read if they were perfect, once the patient has moved.
  virtual void step(const Scene& scene, PerInput<double>& truth) = 0;
  /// What a virtual engineer would read off a reference instrument.
  virtual std::optional<double> reference_reading(std::string_view /*key*/) { return std::nullopt; }
};

struct InstrumentInfo {
  std::string id;
  std::vector<std::pair<Input, Transducer>> sensors;
  Outputs outputs;
  std::vector<std::string> mistakes;  ///< Of the patient.
  std::vector<std::string> faults;    ///< Of the instrument.
  std::function<std::unique_ptr<Instrument>()> make;
  /// What a perfect test of this patient would give. It may be empty.
  std::function<Values(const Physiology&)> truth;
  /// What a fault, its own or a common one, does to its sensors.
  void (*spoil)(std::string_view fault, Faults& faults) = nullptr;
  /// What the wiring of a virtual rig says of it.
  void (*describe)(const RigPlan& rig, Apparatus& apparatus) = nullptr;
  std::vector<RigPlan> rigs;  ///< Further virtual rigs.
};

/// Every virtual lab has it from now on.
void add_instrument(const InstrumentInfo& instrument);
std::span<const InstrumentInfo> added_instruments();

}  // namespace pftlab::virtual_lab
