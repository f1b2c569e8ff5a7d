#include "apps/gui/live/live_run.hpp"

#include <QGuiApplication>
#include <QWindow>
#include <cmath>
#include <numbers>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

constexpr int kFrame_ms = 15;

Rows::Row row_of(const Aim& aim) {
  const int decimals = aim.unit.empty() || aim.unit == "s" || aim.unit == "mL" ? 0
                       : aim.target.value_or(1) < 1 && aim.tolerance < 0.05    ? 3
                                                                               : 2;
  const auto text = [&](double value) { return NumberText::fixed(value, decimals); };
  const QString target =
      !aim.target ? ""
      : aim.tolerance > 0
          ? LiveRun::tr("Target %1 ± %2").arg(text(*aim.target), text(aim.tolerance))
          : LiveRun::tr("of %1").arg(text(*aim.target));
  const bool is_met =
      aim.target && (aim.tolerance > 0 ? std::abs(aim.value - *aim.target) <= aim.tolerance
                                       : aim.value >= *aim.target);
  return {shown(aim.label), text(aim.value) + " " + to_qt(aim.unit), target,
          aim.tolerance == 0 ? tone::None
          : is_met           ? tone::Good
                             : tone::Open};
}

double half_beats(const RunFrame& frame) {
  return std::floor(2 * frame.step_s * frame.step.prompt.target);
}

}  // namespace

QString clock_text(double seconds) {
  const auto whole = static_cast<int>(seconds);
  return QStringLiteral("%1:%2").arg(whole / 60).arg(whole % 60, 2, 10, QChar(u'0'));
}

LiveRun::LiveRun(Backstage& backstage, Sound& sound) : backstage_(backstage), sound_(sound) {
  connect(&backstage, &Backstage::stationChanged, this, &LiveRun::rigChanged);
  frames_.setTimerType(Qt::PreciseTimer);
  frames_.setInterval(kFrame_ms);
  connect(&frames_, &QTimer::timeout, this, &LiveRun::take_frame);
  connect(qApp, &QGuiApplication::focusWindowChanged, this, [this](const QWindow* window) {
    backstage_.feed.set_has_keyboard(window != nullptr);
    emit sampled();
  });
}

void LiveRun::start(Figures& figures, std::vector<Trace> traces,
                    std::function<Reply(Station&, Device&)> job, const OnFailure& on_failure) {
  if (running()) return;
  figures_ = &figures;
  alarm_.clear();
  airway_is_open_ = true;
  backstage_.feed.prepare(std::move(traces));
  backstage_.station(
      [this, job = std::move(job)](Station& station, Device& device) -> Reply {
        return [this, reply = job(station, device)] {
          end();
          if (reply) reply();
        };
      },
      [this, on_failure](const Cause& cause) {
        end();
        alarm_ = sentence(cause.words);
        emit alarmChanged();
        if (on_failure) on_failure(cause);
      });
  frames_.start();
  emit alarmChanged();
  emit runningChanged();
}

void LiveRun::end() {
  take_frame();
  frames_.stop();
  figures_ = nullptr;
  aims_.set({});
  frame_ = {};
  emit runningChanged();
  emit stepChanged();
  emit sampled();
}

void LiveRun::report(const RunOutcome& outcome) {
  if (outcome.failure.empty()) return;
  if (outcome.alarm && outcome.alarm->cause != Alarm::Cause::operator_stop) sound_.alarm();
  alarm_ = sentence(outcome.failure);
  airway_is_open_ = outcome.airway_is_open;
  emit alarmChanged();
}

void LiveRun::take_frame() {
  auto next = backstage_.feed.take();
  if (!next && backstage_.feed.is_stale() && frame_.danger.empty()) {
    next = {frame_.step_number, frame_.step_count, frame_.step, frame_.step_s};
    next->danger =
        "The test has stalled, so nothing is measured. Take the patient off the mouthpiece now.";
  }
  if (!next) return;
  const RunFrame before = std::exchange(frame_, std::move(*next));
  figures_->draw(frame_.pens);
  QList<Rows::Row> aims;
  for (const Aim& aim : frame_.aims) aims << row_of(aim);
  aims_.set(std::move(aims));
  const bool new_step = before.step_number != frame_.step_number || before.step_count == 0;
  if (paced() && (new_step || half_beats(before) != half_beats(frame_))) sound_.tick();
  // A warning leaves the screen when its cause passes.
  if (before.danger.empty() && !frame_.danger.empty())
    sound_.alarm(sentence(frame_.danger));
  else if (before.warning.empty() && !frame_.warning.empty())
    sound_.alarm(sentence(frame_.warning));
  else if (before.spoilt.empty() && !frame_.spoilt.empty())
    sound_.alarm();
  if (new_step) emit stepChanged();
  emit sampled();
}

void LiveRun::goOn() {
  if (running() && !asks()) backstage_.feed.go_on(frame_.step_number);
}

void LiveRun::answer(const QString& typed) {
  if (!asks()) return;
  const Range plausible = frame_.step.question->plausible;
  // Only the virtual lab can show what its reference instrument reads.
  const auto value =
      typed.trimmed().isEmpty() ? frame_.virtual_reading : parse_number(typed.toStdString());
  if (value && plausible.holds(*value))
    backstage_.feed.go_on(frame_.step_number, value);
  else
    emit backstage_.failed(
        tr("Type a number from %1 to %2.").arg(plausible.from).arg(plausible.to));
}

void LiveRun::choose(int place) {
  if (place >= 0 && place < choices().size()) backstage_.feed.go_on(frame_.step_number, place + 1);
}

QStringList LiveRun::choices() const {
  QStringList labels;
  if (!asks()) return labels;
  for (const auto& choice : frame_.step.question->choices) labels << shown(choice.label);
  return labels;
}

QStringList LiveRun::tallies() const {
  QStringList labels;
  for (const Tally& tally : frame_.tallies) labels << shown(tally.label);
  return labels;
}

QStringList LiveRun::tallyKeys() const {
  QStringList keys;
  for (const Tally& tally : frame_.tallies) keys << QString(QChar(tally.key));
  return keys;
}

QString LiveRun::monitors() const {
  QStringList readings;
  for (const InputInfo& info : known_inputs()) {
    if (const auto value = frame_.readouts.find(info.name); info.is_monitor && value > 0)
      readings << shown("{} {:.0f} {}", Phrase(info.label), *value, info.unit);
  }
  return readings.join(" · ");
}

void LiveRun::stop() {
  if (running())
    backstage_.feed.stop();
  else
    emit backstage_.told(tr("Nothing is running, and every output is off."));
}

QString LiveRun::phase() const { return to_qt(frame_.step.phase); }
QString LiveRun::instruction() const { return shown(frame_.step.text); }
QString LiveRun::cue() const { return shown(patient_text(frame_.step.prompt.cue)); }
QString LiveRun::stepTime() const { return clock_text(frame_.step_s); }
QString LiveRun::danger() const { return shown(frame_.danger); }

QString LiveRun::warning() const {
  if (!running() || backstage_.feed.has_keyboard()) return shown(frame_.warning);
  return (tr("Another program has the keyboard, so Escape would not stop the test. The shutter "
             "stays open until you click this window.") +
          " " + shown(frame_.warning))
      .trimmed();
}

bool LiveRun::is_wired(std::string_view name) const {
  const auto& device = backstage_.device;
  const auto is_input = [&](const InputInfo& one) {
    return one.name == name && device->inputs.has(one.input);
  };
  const auto is_output = [&](const OutputInfo& one) {
    return one.name == name && device->outputs.has(one.output);
  };
  return device && (std::ranges::any_of(all_inputs(), is_input) ||
                    std::ranges::any_of(all_outputs(), is_output));
}

QString LiveRun::spoilt() const { return shown(frame_.spoilt); }

bool LiveRun::paced() const { return info_of(frame_.step.prompt.cue).paced; }

double LiveRun::swing() const {
  return paced() ? -std::cos(2 * std::numbers::pi * frame_.step_s * frame_.step.prompt.target) : 0;
}

QString LiveRun::virtualReading() const {
  if (frame_.virtual_reading && !choices().isEmpty())
    return choices().value(qRound(*frame_.virtual_reading) - 1);
  return frame_.virtual_reading ? QString::number(*frame_.virtual_reading, 'f', 3) : QString();
}

}  // namespace pftlab
