#pragma once

#include <functional>
#include <memory>

#include "models/words/errors.hpp"
#include "modules/api/live.hpp"

namespace pftlab {

/// What a step asks of the breathing circuit. A controller does it.
struct CircuitTask {
  enum class Kind { rest, flush, mix, dose, add_air, hold_level };
  Kind kind = Kind::rest;
  /// The air to add, or that will be added after this dose.
  double air_L = 0;
  // Of a dose.
  Input analyser = Input::o2;
  Output valve = Output::oxygen_valve;
  double (*target_pct)(double gas_L, double air_L) = nullptr;
};

/// A number that the operator reads off a reference instrument, or their pick among `choices`. It
/// becomes a key of the recording.
struct Question {
  struct Choice {
    std::string word;  ///< What the key becomes.
    std::string label;
  };

  std::string key;
  Phrase text;
  Range plausible;
  std::optional<Input> meter;   ///< It is a reading by eye of this, and its calibration applies.
  std::vector<Choice> choices;  ///< Answered by their place, from 1, which `plausible` spans.
  /// Names a value that a tool's certificate gives. The register of tools then answers it.
  Phrase certified;
};

/// A live number of a step, and what it should be.
struct Aim {
  Phrase label;
  double value = 0;
  std::string unit;
  std::optional<double> target;
  double tolerance = 0;  ///< 0 where the target is only to be reached.
};
using Aims = std::function<std::vector<Aim>(const Live&)>;

/// Something that the operator counts with a key, such as laps.
struct Tally {
  std::string name;
  Phrase label;
  char key = ' ';
};

/// One state of a procedure.
struct Step {
  std::string phase;
  Phrase text;  ///< For the operator; the patient sees the cue.
  Prompt prompt;
  /// Asked after each block of samples. Without it, the step lasts `longest_s`.
  std::function<bool(Live&)> done;
  double longest_s = 60;
  Phrase if_too_long;  ///< The reason to give up with; if empty, the procedure goes on.
  Outputs outputs;
  CircuitTask circuit;
  bool starts_recording = false;
  bool waits_for_operator = false;           ///< The step is done once they go on.
  std::optional<Question> question;          ///< The step is done once it is answered.
  std::function<bool(const Live&)> skipped;  ///< Asked as its turn comes.
  Aims aims;
  bool takes_tallies =
      false;  ///< The keys of the procedure's tallies then replace the one that goes on.
};

/// A state machine that turns samples into cues and commands, as a list of its states.
struct Procedure {
  std::vector<Step> steps;
  Inputs needs;
  Outputs drives;  ///< A step may ask for other outputs too, which a rig without them ignores.
  Inputs recorded;
  Outputs recorded_outputs;
  bool patient_present = true;
  bool records_oxygen = false;
  bool records_step = false;     ///< As the channel `step`, counted from the first recorded one.
  double recorded_period_s = 0;  ///< Scans are averaged to about this; 0 keeps each.
  std::vector<Key> keys;
  std::vector<std::string> needed_keys;  ///< Facts without which no trial may start.
  /// What the operator must do by hand if the run ends early, as the program cannot.
  Phrase on_failure;
  std::vector<Tally> tallies;  ///< Each is recorded as a channel.
};

/// Runs beside every procedure, and sets the outputs that keep its conditions.
class Controller {
 public:
  virtual ~Controller() = default;
  virtual void step(Live& live, const CircuitTask& task, Outputs& outputs) = 0;
};

using ControllerFactory = std::function<std::unique_ptr<Controller>()>;

/// The inputs and outputs that `procedure` needs and `device` lacks.
std::vector<std::string> missing_for(const Procedure& procedure, const DeviceInfo& device);

/// The sensors whose failure stops it. All, for a patient's procedure that names none.
Inputs sensors_used(const Procedure& procedure, const DeviceInfo& device);
bool closes_airway(const Procedure& procedure);

/// The words that a patient reads.
std::string_view patient_text(Cue cue);

}  // namespace pftlab
