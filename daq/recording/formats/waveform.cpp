// The .wf files of pulmonary waveform generators.

#include <cmath>

#include "daq/recording/formats/readers.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {

Recording read_waveform(TextLines lines) {
  Facts header{.source = lines.source()};
  std::string section;
  std::vector<double> samples;
  lines.limit_to(limits::kDocumentBytes);
  while (lines.next()) {
    if (header.keys.size() > limits::kKeys) throw lines.error("[Header] has more than 1000 keys");
    const std::string_view line = trimmed(lines.line());
    if (line.empty()) continue;
    if (line.starts_with('[')) {
      section = folded(line);
      if (section == "header") header.header_line = lines.number();
    } else if (section == "data") {
      const auto sample = parse_number(line);
      if (!sample) throw lines.error(phrase("the sample {}", number_problem(line)));
      if (std::abs(*sample) > 1e9) throw lines.error("the sample is beyond any sensor's range");
      if (samples.size() == limits::kSamples / 2)
        throw lines.error("the file holds more than 15 million samples");
      samples.push_back(*sample);
    } else if (const std::size_t equals = line.find('=');
               section == "header" && equals != std::string_view::npos) {
      header.set(trimmed(line.substr(0, equals)), trimmed(line.substr(equals + 1)), lines.number());
    }
  }
  if (samples.size() < 2) throw lines.error("the file ends without samples under [Data]");
  const auto type = header.choice({"Type", "", Scope::trial, Use::counts, "VT FT"});
  const auto rate_Hz = header.number({"Freq", "", "", {1, 1e5}});
  if (!type || !rate_Hz) throw header.error("[Header] must give Type and Freq");
  const bool is_flow = type == 1U;
  const double zoom = header.number({"fZoom", "", "", {1e-3, 100}}).value_or(1);
  const double stretch = header.number({"vZoom", "", "", {1e-3, 100}}).value_or(1);
  if (stretch != 1) throw header.error("vZoom", "is supported only as 1");
  for (double& sample : samples) sample *= zoom;

  Recording recording{{.source = lines.source(), .header_line = header.header_line}};
  recording.set(fact::kConditions, "BTPS");
  recording.set_channel(is_flow ? "flow_L_s" : "volume_L", {std::move(samples), 1 / *rate_Hz});
  return recording;
}

}  // namespace pftlab
