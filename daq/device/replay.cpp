#include "daq/device/replay.hpp"

#include <algorithm>
#include "models/study/facts.hpp"

namespace pftlab {

Replay::Replay(const Recording& recording)
    : info_{.name = "Replay of " + recording.source,
            .simulated = recording.flag(fact::kSimulated),
            .keeps_time = false} {
  info_.apparatus.flow_L_s_per_V = 1;
  info_.apparatus.bell_capacity_L = 1e3;
  for (const InputInfo& input : known_inputs()) {
    const std::string_view channel = input.input == Input::flow ? "flow_L_s" : input.channel;
    const auto is_taken = [&](const InputInfo& other) {
      return info_.inputs.has(other.input) && other.channel == channel;
    };
    if (!recording.has(channel) || std::ranges::any_of(known_inputs(), is_taken)) continue;
    const Signal& signal = recording.raw(channel);
    samples_[input.input] = signal.samples;
    info_.inputs.set(input.input);
    info_.period_s = signal.period_s;
    size_ = signal.size();
  }
  if (size_ == 0)
    throw recording.error("no column is one that a device gives, such as flow_L_s or volume_L");
}

void Replay::read(std::vector<Scan>& scans) {
  if (next_ == size_) throw DeviceError(DeviceError::Kind::ended, "The recording has ended.");
  const std::size_t end =
      std::min(size_, next_ + 1 + static_cast<std::size_t>(0.01 / info_.period_s));
  for (; next_ < end; ++next_) {
    Scan& scan = scans.emplace_back();
    for (const InputInfo& input : known_inputs()) {
      if (info_.inputs.has(input.input)) scan.values[input.input] = samples_[input.input][next_];
    }
  }
}

}  // namespace pftlab
