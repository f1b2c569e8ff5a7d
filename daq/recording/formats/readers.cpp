#include "daq/recording/formats/readers.hpp"

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// The first line that is not empty, which is then read again.
std::string peek(TextLines& lines) {
  while (lines.next()) {
    if (trimmed(lines.line()).empty()) continue;
    lines.repeat();
    return std::string(trimmed(lines.line()));
  }
  return "";
}

void make_expiration_positive(Recording& recording) {
  if (recording.choice(fact::kExpiration) != 1U) return;
  for (Channel& channel : recording.channels) {
    if (channel.name != "flow_L_s" && channel.name != "flow_V" && channel.name != "volume_L")
      continue;
    for (double& sample : channel.signal.samples) sample = -sample;
  }
  recording.set(fact::kExpiration, "positive");
}

/// The answer holds for this file alone, so the dates must not need it again.
void spell_out_dates(Recording& recording) {
  if (!recording.text(fact::kDateOrder)) return;
  for (const DateFact& key : {fact::kBirthDate, fact::kTestDate}) {
    if (const auto date = recording.date(key)) recording.set(key, to_string(*date));
  }
  recording.set(fact::kDateOrder, "");
}

}  // namespace

std::vector<Recording> read_recordings(const std::filesystem::path& path,
                                       const ReadOptions& options) {
  const bool from_profile = options.encoding.empty() && options.profile;
  return read_recordings(
      TextLines::open(path, from_profile ? options.profile->encoding : options.encoding), options);
}

std::vector<Recording> read_recordings(TextLines lines, const ReadOptions& options) {
  lines.limit_to(limits::kRecordingBytes);
  const std::string first = peek(lines);
  std::vector<Recording> recordings;
  if (first.starts_with('<'))
    recordings = read_ndd_export(std::move(lines));
  else if (first.starts_with('[') && same_name(first, "header"))
    recordings = {read_waveform(std::move(lines))};
  else
    recordings = read_table(std::move(lines), options);
  for (Recording& recording : recordings) {
    recording.set(options.overrides);
    make_expiration_positive(recording);
    spell_out_dates(recording);
  }
  return recordings;
}

}  // namespace pftlab
