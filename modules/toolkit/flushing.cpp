#include "modules/toolkit/flushing.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::steps {

using Kind = CircuitTask::Kind;

bool can_dose(const DeviceInfo& device, Output valve) {
  return device.outputs.has(valve) && device.inputs.has(Input::volume);
}

Step by_hand(std::string phase, Phrase text, Prompt prompt) {
  Step step = checks::instruct(std::move(text), prompt);
  step.phase = std::move(phase);
  return with(step, {}, {Kind::mix});
}

Step by_valve(std::string phase, Phrase text, Phrase if_too_long, CircuitTask task) {
  return with({std::move(phase),
               std::move(text),
               {},
               [](Live& live) { return live.circuit_ready; },
               180,
               std::move(if_too_long)},
              {}, task);
}

Step flush(const DeviceInfo& device) {
  if (can_dose(device, Output::flush_valve))
    return by_valve("flush", "Flushing the circuit with room air.",
                    "The circuit could not be flushed. Check the blower and the flush valve.",
                    {Kind::flush});
  const bool keeps_air = device.apparatus.dry_seal;
  return by_hand(
      "flush",
      keeps_air
          ? "With the blower on, flush the circuit with room air. Leave 1 L in it, and close it."
          : "With the blower on, flush the circuit with room air. Lower the bell, and close it.",
      {Cue::empty_bell, keeps_air ? 1.0F : 0.0F});
}

Procedure flush_and_dry(double minutes) {
  const auto cut_short = [](Live& live) { return live.operator_went_on; };
  return {.steps = {flush({.inputs = {Input::volume}, .outputs = {Output::flush_valve}}),
                    with({"dry", "Drying the circuit with room air.", {}, cut_short, 60 * minutes},
                         {}, {Kind::flush})},
          .needs = {Input::volume},
          .drives = {Output::flush_valve, Output::blower},
          .patient_present = false};
}

}  // namespace pftlab::steps
