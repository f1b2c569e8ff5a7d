#include "apps/gui/engineer/channels.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/engineer/bench_traces.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "modules/toolkit/flushing.hpp"

namespace pftlab {
namespace {

constexpr double kLongestWatch_s = 1800;  // An output that was forgotten does not stay on.
constexpr double kDrying_min = 10;

}  // namespace

Channels::Channels(Backstage& backstage, LiveRun& run, Training& training)
    : backstage_(backstage), run_(run), training_(training) {
  connect(&backstage, &Backstage::stationChanged, this, &Channels::follow_station);
  connect(&run, &LiveRun::runningChanged, this, [this] {
    watching_ = watching_ && run_.running();
    emit changed();
  });
}

std::vector<Trace> Channels::sweeps() const {
  std::vector<Trace> traces;
  for (const InputInfo& info : known_inputs()) {
    if (backstage_.device && backstage_.device->inputs.has(info.input))
      traces.push_back(input_sweep(info.input, 30));
  }
  return traces;
}

void Channels::follow_station() {
  const DeviceInfo device = backstage_.device.value_or(DeviceInfo());
  QList<Rows::Row> inputs;
  for (const InputInfo& info : known_inputs()) {
    if (!device.inputs.has(info.input)) continue;
    inputs << Rows::Row{to_qt(info.name), label_of(info.label),
                        to_qt(info.input == Input::flow ? "L/s" : info.unit),
                        info.unit == "kPa" && info.plausible.to <= 2 ? 4 : 2};
  }
  inputs_.set(std::move(inputs));
  QList<Rows::Row> outputs;
  for (const OutputInfo& info : known_outputs()) {
    if (device.outputs.has(info.output) && info.output != Output::heartbeat)
      outputs << Rows::Row{to_qt(info.name), label_of(info.name)};
  }
  outputs_.set(std::move(outputs));
  traces_.set_frames(sweeps());
  emit changed();
}

bool Channels::canFlush() const {
  return backstage_.device && missing_for(steps::flush_and_dry(0), *backstage_.device).empty();
}

void Channels::watch() {
  const auto ended = [](Live& live) { return live.operator_went_on; };
  start({.steps = {{"watch", "Keep everyone off the mouthpiece.", {}, ended, kLongestWatch_s}},
         .patient_present = false},
        true);
}

void Channels::flush() { start(steps::flush_and_dry(kDrying_min), false); }

void Channels::start(const Procedure& procedure, bool by_hand) {
  if (backstage_.busy()) return;
  const auto job = [this, procedure, stage = training_.for_bench()](Station& station,
                                                                    Device& device) -> Reply {
    stage(device);
    const RunOutcome outcome = station.run(procedure);
    // The stop is how these runs are meant to end.
    if (outcome.alarm && outcome.alarm->cause == Alarm::Cause::operator_stop &&
        outcome.airway_is_open)
      return {};
    return [this, outcome] { run_.report(outcome); };
  };
  backstage_.records([this, job, by_hand](Records& records) -> Reply {
    records.session.act(Action::calibrate, "", [&](Database& /*database*/, AuditEntry& entry) {
      entry.detail = by_hand ? "opened the live channels" : "flushed the circuit";
    });
    return [this, job, by_hand] {
      by_hand_ = {};
      watching_ = by_hand;
      traces_.set_frames(sweeps());
      run_.start(traces_, sweeps(), job);
    };
  });
}

void Channels::setOutput(const QString& name, bool on) {
  if (!watching()) return;
  for (const OutputInfo& info : known_outputs()) {
    if (to_qt(info.name) == name) by_hand_.set(info.output, on);
  }
  backstage_.feed.set_by_hand(by_hand_);
}

}  // namespace pftlab
