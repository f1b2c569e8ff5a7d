#include "modules/host/procedure_run.hpp"

#include <cmath>

#include <fmt/core.h>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {

namespace {

// A virtual instrument is not read before it has come to rest.
constexpr double kVirtualReaction_s = 1;

}  // namespace

ProcedureRun::ProcedureRun(Device& device, Procedure procedure, const RunSetup& setup)
    : device_(device),
      procedure_(std::move(procedure)),
      has_virtual_engineer_(device.info().simulated && !device.info().keeps_time &&
                            !setup.attended) {
  if (const auto missing = missing_for(procedure_, device.info()); !missing.empty())
    throw InputError(
        phrase("this needs {}, which {} does not have", joined(missing), device.info().name));
  if (!setup.spool.empty()) spool_.emplace(setup.spool);
  for (const ControllerFactory& make : setup.controllers) controllers_.push_back(make());
  const Inputs used = sensors_used(procedure_, device.info());
  unguarded_.set(Output::heater, !used.has(Input::sensor_temperature));
  acquisition_.emplace(device, procedure_.patient_present, used,
                       Corrections(device.info(), setup.gains.settings));
  live_.emplace(device.info(), setup.gains, setup.context);
  live_->recording.keys = setup.keys;
  live_->absorber_used_L = setup.absorber_used_L;
  enter(0);
}

void ProcedureRun::enter(std::size_t index) {
  const std::vector<Step>& steps = procedure_.steps;
  index_ = index;
  while (index_ < steps.size() && steps[index_].skipped && steps[index_].skipped(*live_)) ++index_;
  live_->begin_step();
}

void ProcedureRun::take(const Scan& scan) {
  live_->add(scan);
  if (!recorder_ && index_ < procedure_.steps.size() && current().starts_recording) {
    recorder_.emplace(procedure_, *live_, spool_ ? &*spool_ : nullptr);
    first_recorded_ = index_;
  }
  if (recorder_) recorder_->add(scan, index_ - first_recorded_);
  if (on_scan) on_scan(*live_);
}

void ProcedureRun::answer(double value) {
  const std::optional<Question>& question = current().question;
  if (!question) return;
  if (!question->plausible.holds(value))
    throw InputError(phrase("{:g} is outside {:g} to {:g}", value, question->plausible.from,
                            question->plausible.to));
  if (!question->choices.empty()) {
    if (value != std::round(value)) throw InputError(phrase("{:g} is not a whole number", value));
    return live_->recording.set(question->key, question->choices.at(std::lround(value) - 1).word);
  }
  if (question->meter) {
    value = live_->corrections.of(*question->meter)(value);
    live_->entered[*question->meter] = value;
  }
  live_->recording.set(question->key, value);
}

void ProcedureRun::press(std::size_t tally) {
  if (!current().takes_tallies || tally >= procedure_.tallies.size()) return;
  const std::string& name = procedure_.tallies[tally].name;
  live_->tallies.set(name, live_->tallies.find(name).value_or(0) + 1);
}

std::optional<double> ProcedureRun::virtual_reading() const {
  // A device that keeps time belongs to the acquisition's thread.
  if (!current().question || device_.info().keeps_time) return std::nullopt;
  if (live_->step_s <= kVirtualReaction_s) return std::nullopt;
  const Question& question = *current().question;
  return device_.reference_reading(question.meter ? info_of(*question.meter).name : question.key);
}

void ProcedureRun::advance() {
  const Step& now = current();
  if (has_virtual_engineer_ && live_->step_s > kVirtualReaction_s) {
    if (now.waits_for_operator) go_on();
    if (const auto reading = virtual_reading()) answer(*reading);
  }
  // No one could count along with a virtual patient whose time flies.
  for (const Tally& tally : procedure_.tallies) {
    if (device_.info().simulated && !device_.info().keeps_time)
      live_->tallies.set(tally.name, std::max(live_->tallies.find(tally.name),
                                              device_.reference_reading(tally.name)));
  }
  const auto is_forbidden = [&](std::size_t index) {
    return !stoppable_ && procedure_.patient_present && index < procedure_.steps.size() &&
           procedure_.steps[index].outputs.has_any(airway_closers());
  };
  const bool done = !is_forbidden(index_ + 1) &&
                    (now.question             ? live_->recording.text(now.question->key).has_value()
                     : now.waits_for_operator ? live_->operator_went_on
                                              : now.done && now.done(*live_));
  const bool too_long = !done && live_->step_s >= now.longest_s;
  if (is_forbidden(index_) || (too_long && is_forbidden(index_ + 1)))
    live_->failure = "Another program has the keyboard, so the airway may not be shut.";
  if (too_long && live_->failure.empty()) live_->failure = now.if_too_long;
  if (recorder_) recorder_->spool_new_keys();
  if (!live_->failure.empty())
    enter(procedure_.steps.size());
  else if (done || too_long)
    enter(index_ + 1);
}

bool ProcedureRun::take_block() {
  const bool running = acquisition_->take(block_);
  for (const Scan& scan : block_) take(scan);
  if (!block_.empty()) advance();
  if (!running || index_ >= procedure_.steps.size()) return false;
  Outputs outputs = current().outputs;
  for (const auto& controller : controllers_) controller->step(*live_, current().circuit, outputs);
  if (!stoppable_ && procedure_.patient_present) outputs = outputs.without(airway_closers());
  acquisition_->command(outputs.without(unguarded_) | by_hand_, current().prompt);
  return true;
}

bool ProcedureRun::step() {
  if (!acquisition_) return false;
  try {
    closing_ = closing_ || !take_block();
  } catch (const std::exception& fault) {
    live_->failure = phrase("The procedure failed: {}", words_of(fault));
    closing_ = true;
  }
  const bool over = closing_ && acquisition_->close();
  live_->danger = acquisition_->danger();
  if (!over) return true;
  alarm_ = acquisition_->alarm();
  acquisition_.reset();
  return false;
}

RunOutcome ProcedureRun::finish() {
  while (step()) {
  }
  RunOutcome outcome{{}, alarm_, alarm_ ? alarm_->text : live_->failure, live_->absorber_used_L};
  outcome.airway_is_open = !alarm_ || alarm_->outputs_are_off;
  Recording& recording = live_->recording;
  if (recorder_) {
    if (!outcome.failure.empty()) recording.set(fact::kInterrupted, outcome.failure.stored());
    recording.set(live_->closing_keys.keys);
    recorder_->spool_new_keys();
  }
  if (!outcome.failure.empty() && !procedure_.on_failure.empty()) {
    outcome.failure = in_turn({outcome.failure, procedure_.on_failure});
    outcome.airway_is_open = false;
  }
  if (spool_) {
    spool_->finish();
    outcome.spool_problem = spool_->problem();
  }
  if (!recording.channels.empty() && recording.channels[0].signal.size() >= 2)
    outcome.recording = recording;
  return outcome;
}

}  // namespace pftlab
