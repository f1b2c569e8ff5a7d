#include "apps/services/report/volume_bars.hpp"

namespace pftlab {

std::vector<VolumeBar> volume_bars(const Study& study) {
  std::vector<VolumeBar> bars;
  for (const Section& section : study.sections) {
    const Values& values = section.result.values;
    if (!section.info().method || !values.has("RV") || !values.has("FRC")) continue;
    Phrase label = in_turn({naming_of(section.info()).name,
                            section.stage() == Stage() ? Phrase() : section.stage().heading()},
                           ", ");
    label.is_capitalised = true;
    bars.push_back({shown(label), values.at("RV"), values.at("FRC"), values.at("TLC")});
  }
  const Values predicted =
      study.reading.references.predicted_values({"RV", "FRC", "TLC"}, study.person.subject);
  if (!bars.empty() && predicted.has("RV") && predicted.has("FRC") && predicted.has("TLC"))
    bars.push_back(
        {shown("Predicted"), predicted.at("RV"), predicted.at("FRC"), predicted.at("TLC")});
  return bars;
}

}  // namespace pftlab
