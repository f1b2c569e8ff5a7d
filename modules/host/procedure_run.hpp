#pragma once

#include "daq/device/acquisition.hpp"
#include "models/words/errors.hpp"
#include "modules/host/recorder.hpp"

namespace pftlab {

/// What a run starts from.
struct RunSetup {
  Gains gains;
  StudyContext context;
  std::vector<Key> keys;
  std::vector<ControllerFactory> controllers;
  double absorber_used_L = 0;
  std::filesystem::path spool;  ///< Empty for none.
  bool attended = false;        ///< Someone is at the keys, even in virtual time.
};

struct RunOutcome {
  std::optional<Recording> recording;  ///< All that there was, however the run ended.
  std::optional<Alarm> alarm;
  Phrase failure;  ///< Why the procedure gave up, or what the alarm said.
  double absorber_used_L = 0;
  Phrase spool_problem;
  bool airway_is_open = true;  ///< If not known to be, `failure` says what to do.
};

/// One procedure on one device, with the controllers beside it and the interlocks below it.
class ProcedureRun {
 public:
  /// Throws InputError if the device lacks something.
  ProcedureRun(Device& device, Procedure procedure, const RunSetup& setup);

  /// Takes one block of samples. False once the run is over and the outputs are safe.
  bool step();
  /// Steps to the end if need be.
  RunOutcome finish();

  const Live& live() const { return *live_; }
  const Step& current() const {
    return procedure_.steps.at(std::min(index_, procedure_.steps.size() - 1));
  }
  std::size_t step_index() const { return index_; }
  const Procedure& procedure() const { return procedure_; }
  Acquisition& acquisition() { return *acquisition_; }
  /// Called with each scan once `live` has taken it.
  std::function<void(const Live&)> on_scan;

  /// The operator's key or foot switch.
  void go_on() { live_->operator_went_on = true; }
  /// The key of one of the procedure's tallies, by its place.
  void press(std::size_t tally);
  /// An engineer's own outputs, beside the procedure's. Ignored with a patient present.
  void set_by_hand(Outputs outputs) { by_hand_ = procedure_.patient_present ? Outputs() : outputs; }
  /// Whether the stop key would reach the program. While it would not, the airway stays open.
  void set_stoppable(bool stoppable) { stoppable_ = stoppable; }
  /// What a virtual reference instrument shows for the present question.
  std::optional<double> virtual_reading() const;
  /// Throws InputError for an implausible value.
  void answer(double value);

 private:
  void take(const Scan& scan);
  void advance();
  void enter(std::size_t index);
  /// False once the procedure or the acquisition is over.
  bool take_block();

  Device& device_;
  Procedure procedure_;
  bool has_virtual_engineer_;  ///< Who answers and goes on by itself.
  std::optional<Spool> spool_;
  std::optional<Acquisition> acquisition_;
  std::optional<Live> live_;
  std::optional<Recorder> recorder_;
  std::vector<std::unique_ptr<Controller>> controllers_;
  std::vector<Scan> block_;
  Outputs by_hand_;
  Outputs unguarded_;
  bool stoppable_ = true;
  bool closing_ = false;
  std::size_t index_ = 0;
  std::size_t first_recorded_ = 0;
  std::optional<Alarm> alarm_;
};

}  // namespace pftlab
