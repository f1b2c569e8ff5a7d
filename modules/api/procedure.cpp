#include "modules/api/procedure.hpp"
#include <algorithm>
#include "daq/device/interlocks.hpp"

namespace pftlab {

std::vector<std::string> missing_for(const Procedure& procedure, const DeviceInfo& device) {
  std::vector<std::string> missing;
  for (const InputInfo& input : known_inputs()) {
    const bool lacks_channel =
        procedure.recorded.has(input.input) && device.read_by_eye.has(input.input);
    if (procedure.needs.has(input.input) && (!device.knows(input.input) || lacks_channel))
      missing.emplace_back(input.name);
  }
  for (const OutputInfo& output : known_outputs()) {
    if (procedure.drives.has(output.output) && !device.outputs.has(output.output))
      missing.emplace_back(output.name);
  }
  return missing;
}

std::string_view patient_text(Cue cue) { return info_of(cue).patient_text; }

Inputs sensors_used(const Procedure& procedure, const DeviceInfo& device) {
  if (procedure.patient_present && procedure.needs.empty() && procedure.recorded.empty())
    return device.inputs;
  Inputs used = procedure.needs | procedure.recorded | guards_of(procedure.drives);
  // A head that overheats can burn, whatever is measured.
  if (used.has(Input::flow) || (procedure.patient_present && device.outputs.has(Output::heater)))
    used.set(Input::sensor_temperature);
  return used & device.inputs;
}

bool closes_airway(const Procedure& procedure) {
  return procedure.patient_present && std::ranges::any_of(procedure.steps, [](const Step& step) {
           return step.outputs.has_any(airway_closers());
         });
}

}  // namespace pftlab
