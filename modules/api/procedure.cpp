#include "modules/api/procedure.hpp"

namespace pftlab {

std::vector<std::string> missing_for(const Procedure& procedure, const DeviceInfo& device) {
  std::vector<std::string> missing;
  for (const InputInfo& input : all_inputs()) {
    if (procedure.needs.has(input.input) && !device.knows(input.input))
      missing.emplace_back(input.name);
  }
  for (const OutputInfo& output : all_outputs()) {
    if (procedure.drives.has(output.output) && !device.outputs.has(output.output))
      missing.emplace_back(output.name);
  }
  return missing;
}

std::string_view patient_text(Cue cue) {
  constexpr std::array<std::string_view, 9> texts{
      "Please wait",  "Breathe normally",           "Breathe all the way in",  "Blast out!",
      "Keep blowing", "Breathe in, fast and fully", "Breathe all the way out", "Fast and deep",
      "Pant gently"};
  const auto index = static_cast<std::size_t>(cue);
  return index < texts.size() ? texts.at(index) : "";
}

}  // namespace pftlab
