#include "calibration/calibration_file.hpp"

#include <fmt/core.h>

#include "calibration/flow_calibration.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/text/limits.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/study/facts.hpp"
#include "modules/host/flow_coverage.hpp"

namespace pftlab {
namespace {

constexpr double kFormat = 1;

std::string escaped(std::string_view text, bool keep_lines) {
  std::string result;
  for (const char c : text) {
    const bool control = static_cast<unsigned char>(c) < ' ' || c == '\x7F';
    if (c == '"' || c == '\\' || (control && (c != '\n' || !keep_lines)))
      result += fmt::format("\\u{:04X}", static_cast<int>(c));
    else
      result += c;
  }
  return result;
}

}  // namespace

std::string calibration_text(const CheckRecord& record, const Recording& strokes) {
  std::string text = fmt::format(
      "# A pftlab flow calibration. Make a new one; do not edit this.\nformat = {}\n", kFormat);
  for (const auto& [name, value] : {std::pair("id", record.id),
                                    {"time", to_string(record.time)},
                                    {"operator", record.operator_name},
                                    {"syringe", record.equipment},
                                    {"software", record.software}}) {
    text += fmt::format("{} = \"{}\"\n", name, escaped(value, false));
  }
  text += "\n[settings]\n";
  for (const auto& [name, value] : record.settings)
    text += fmt::format("{} = {:.17e}\n", name, value);
  return text + fmt::format("\n[strokes]\nrecording = \"\"\"\n{}\"\"\"\n",
                            escaped(to_text(strokes), true));
}

FiledCalibration read_calibration_file(const std::filesystem::path& path) {
  // The strokes are kept as evidence, and may be far longer than any settings.
  std::string head;
  for (TextLines lines = TextLines::open(path);
       head.size() <= limits::kSettingsBytes && lines.next() && lines.line() != "[strokes]";)
    head.append(lines.line()) += '\n';
  const TomlTable file = TomlTable::parse(path, head);
  if (file.required_number("format") > kFormat)
    throw file.error("format", "is newer than this program reads");
  const TomlTable stored = file.table("settings");
  Values settings;
  for (const std::string& name : stored.names())
    settings.set(name, stored.number(name, {-1e300, 1e300}));
  const auto curve = stored_curve(settings);
  if (!curve)
    throw file.error("settings",
                     "holds no flow curve; make this file with 'pftlab calibrate flow'");
  return {file.required_text("id"), file.required_text("time"), *curve};
}

void apply_calibration_file(const std::filesystem::path& path, std::vector<Recording>& recordings) {
  const FiledCalibration calibration = read_calibration_file(path);
  bool applied = false;
  for (Recording& recording : recordings) {
    if (!recording.has("flow_V")) continue;
    apply_flow_curve(recording, calibration.curve);
    recording.set(fact::kCalibrationRecords, calibration.id);
    recording.set(fact::kCalibration,
                  phrase("flow sensor, {}", calibration.time.substr(0, 10)).stored());
    applied = true;
  }
  if (!applied)
    throw recordings.front().error(
        "the column flow_V is missing, so there is nothing for --calibration to convert");
}

}  // namespace pftlab
