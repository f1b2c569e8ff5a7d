#include "modules/host/recorder.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "daq/recording/formats/writer.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"
#include "modules/host/flow_coverage.hpp"

namespace pftlab {

Recorder::Recorder(const Procedure& procedure, Live& live, Spool* spool)
    : live_(live),
      spool_(spool),
      recorded_(procedure.recorded),
      per_sample_(std::max(1L, std::lround(procedure.recorded_period_s / live.device.period_s))) {
  for (const InputInfo& info : known_inputs()) {
    const Input input = info.input;
    if (!procedure.recorded.has(input) || !live.device.inputs.has(input)) continue;
    add_channel(input == Input::flow ? "flow_L_s" : info.channel,
                [this, input](const Scan&, std::size_t) { return live_.now[input]; });
    if (input == Input::flow)
      add_channel(info.channel, [](const Scan& raw, std::size_t) { return raw[Input::flow]; });
    const std::string delay_key =
        fmt::format("{}_delay_s", info.channel.substr(0, info.channel.find('_')));
    // A procedure may have stated a delay that was measured.
    if (live.device.delays_s[input] != 0 && !live.recording.text(delay_key))
      live.recording.set(delay_key, live.device.delays_s[input]);
  }
  for (const OutputInfo& info : known_outputs()) {
    if (procedure.recorded_outputs.has(info.output))
      add_channel(info.name, [output = info.output](const Scan& raw, std::size_t) {
        return raw.outputs.has(output) ? 1 : 0;
      });
  }
  if (procedure.records_oxygen)
    add_channel("oxygen_L", [this](const Scan&, std::size_t) { return live_.oxygen_L; });
  for (const Tally& tally : procedure.tallies)
    add_channel(std::string(kTallyChannel) + tally.name,
                [this, name = tally.name](const Scan&, std::size_t) {
                  return live_.tallies.find(name).value_or(0);
                });
  if (procedure.records_step)
    add_channel("step", [](const Scan&, std::size_t step) { return static_cast<double>(step); });
  state_conditions(procedure);
  spooled_keys_ = live.recording.keys.size();
  if (spool_ != nullptr) spool_->append(text_header(live.recording));
}

void Recorder::add_channel(std::string_view name, Source source) {
  live_.recording.channels.push_back(
      {std::string(name), {{}, per_sample_ * live_.device.period_s}});
  sources_.push_back(std::move(source));
  sums_.push_back(0);
}

void Recorder::state_conditions(const Procedure& procedure) {
  Recording& recording = live_.recording;
  recording.set(procedure.keys);
  for (const auto& [input, key] : {std::pair(Input::barometer, "pressure_kPa"),
                                   {Input::room_temperature, "temperature_C"},
                                   {Input::humidity, "humidity_pct"},
                                   {Input::spirometer_temperature, "spirometer_temperature_C"},
                                   {Input::sensor_temperature, "sensor_temperature_C"}}) {
    if (live_.device.knows(input) && !recording.text(key))
      recording.set(key, std::round(100 * live_.mean(input, 2)) / 100);
  }
  if (live_.device.apparatus.dry_seal && live_.device.knows(Input::humidity))
    recording.set(fact::kDrySeal, "yes");
  for (const InputInfo& info : known_inputs()) {
    if (const Correction& own = live_.corrections.of(info.input); !own.is_none())
      recording.set(fmt::format("{}_correction", info.name), own.text());
  }
  if (live_.device.simulated) recording.set(fact::kSimulated, "yes");
  recording.set(fact::kDevice, live_.device.name);
  if (!live_.gains.sources.empty())
    recording.set(fact::kCalibrationRecords, joined(live_.gains.sources));
  if (live_.gains.flow && procedure.recorded.has(Input::flow))
    state_coverage(recording, *live_.gains.flow);
}

void Recorder::add(const Scan& raw, std::size_t step) {
  if (raw.lost_frames > 0 && raw.bridged.has_any(recorded_))
    live_.closing_keys.set(fact::kLostFrames, lost_frames_ += raw.lost_frames);
  for (std::size_t k = 0; k < sources_.size(); ++k)
    sums_[k] += sources_[k](raw, step) / per_sample_;
  if (++summed_ < per_sample_) return;
  std::vector<Channel>& channels = live_.recording.channels;
  if (spool_ != nullptr && !channels.empty()) {
    row_.clear();
    append_text_row(row_, channels[0].signal.time_of(channels[0].signal.size()), sums_);
    spool_->append(row_);
  }
  for (std::size_t k = 0; k < channels.size(); ++k)
    channels[k].signal.samples.push_back(std::exchange(sums_[k], 0));
  summed_ = 0;
}

void Recorder::spool_new_keys() {
  const std::vector<Key>& keys = live_.recording.keys;
  for (; spooled_keys_ < keys.size(); ++spooled_keys_) {
    if (spool_ != nullptr) spool_->append(text_key(keys[spooled_keys_]));
  }
}

}  // namespace pftlab
