#include "apps/gui/technician/stage_change.hpp"

#include <cmath>

#include "apps/gui/core/translation.hpp"
#include "apps/gui/live/live_run.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/workflow/corrections.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {

StageChange::StageChange(StudyDesk& desk, const Training& training)
    : desk_(desk), training_(training) {
  ticks_.setInterval(200);
  connect(&ticks_, &QTimer::timeout, this, &StageChange::tick);
  connect(this, &StageChange::doseChanged, this, &StageChange::changed);
}

QString StageChange::instruction() const { return shown(plan_.instruction); }

QStringList StageChange::doses() const {
  QStringList texts;
  for (const Dose& dose : plan_.doses) texts << shown(dose.what);
  return texts;
}

void StageChange::chooseDose(int place) {
  dose_ = doses().value(place);
  minutes_ = dose_.isEmpty() ? plan_.wait_min : plan_.doses.at(place).wait_min;
  emit doseChanged();
}

void StageChange::setDose(const QString& dose) {
  dose_ = dose;
  minutes_ = wait_min_for(dose);
  emit doseChanged();
}

double StageChange::wait_min_for(const QString& dose) const {
  std::optional<double> longest;
  for (const Dose& usual : plan_.doses) {
    if (dose.contains(shown(usual.what).section(u' ', 0, 0), Qt::CaseInsensitive))
      longest = std::max(longest.value_or(0), usual.wait_min);
  }
  return longest.value_or(minutes_);
}

void StageChange::give(const Reply& then) {
  if (!plan_.doses.empty() && dose_.trimmed().isEmpty())
    return emit desk_.backstage.failed(tr("Say what was given."));
  const std::vector<Key> facts =
      StageStart{dose_.simplified().toStdString(),
                 std::chrono::floor<std::chrono::seconds>(system_time()), minutes_}
          .for_study(plan_.stage);
  desk_.change([facts, seen = desk_.open->seen()](
                   Records& records) { set_facts(records.session, seen, facts); },
               then);
}

void StageChange::takeBack(const QString& reason) {
  desk_.change([stage = plan_.stage, why = reason.simplified().toStdString(),
                seen = desk_.open->seen()](Records& records) {
    take_back_stage(records.session, seen, stage, why);
  });
}

void StageChange::correct(const QString& dose, const QString& time, const QString& reason) {
  QDateTime when = given_at_;
  if (time.trimmed() != givenAt()) {
    const QTime typed = QTime::fromString(time.trimmed().replace(u'.', u':'), "H:mm");
    when = QDateTime(given_at_.toLocalTime().date(), typed).toUTC();
    if (!typed.isValid() || when > QDateTime::currentDateTimeUtc())
      return emit desk_.backstage.failed(tr("Give a time that has passed, such as 9:40."));
  }
  if (!plan_.doses.empty() && dose.trimmed().isEmpty())
    return emit desk_.backstage.failed(tr("Say what was given."));
  desk_.change([stage = plan_.stage,
                start = StageStart{dose.simplified().toStdString(),
                                   Moment(std::chrono::seconds(when.toSecsSinceEpoch())),
                                   wait_min_for(dose)},
                why = reason.simplified().toStdString(), seen = desk_.open->seen()](
                   Records& records) { correct_stage(records.session, seen, stage, start, why); });
}

std::optional<double> StageChange::minutes_after_bronchodilator() const {
  if (!given() || plan_.stage.phase != Phase::post) return std::nullopt;
  return std::floor(
      std::max(waited_s_, static_cast<double>(given_at_.secsTo(QDateTime::currentDateTimeUtc()))) /
      60);
}

void StageChange::follow(const ProtocolStage* plan) {
  const Stage before = plan_.stage;
  const QStringList offered = doses();
  plan_ = plan == nullptr ? ProtocolStage() : *plan;
  const StageStart start = plan == nullptr ? StageStart() : desk_.open->start_of(plan_.stage);
  const QDateTime time = start.time ? to_qt(*start.time) : QDateTime();
  const bool keeps_wait = !start.time || start.wait_min.value_or(0) == minutes_;
  if (time == given_at_ && before == plan_.stage && offered == doses() && keeps_wait) {
    if (given()) dose_ = to_qt(start.given);
    return emit doseChanged();
  }
  given_at_ = time;
  ticks_.stop();
  waited_s_ = 0;
  emit planChanged();
  if (!given()) return chooseDose(0);
  dose_ = to_qt(start.given);
  minutes_ = start.wait_min.value_or(0);
  counted_to_ = QDateTime::currentDateTimeUtc();
  waited_s_ = std::max(0.0, given_at_.msecsTo(counted_to_) / 1000.0);
  if (!over()) ticks_.start();
  emit doseChanged();
}

void StageChange::tick() {
  const QDateTime now = QDateTime::currentDateTimeUtc();
  waited_s_ += std::exchange(counted_to_, now).msecsTo(now) / 1000.0 * training_.time_factor();
  emit changed();
  if (!over()) return;
  ticks_.stop();
  emit ended();
}

QString StageChange::givenText() const {
  const QString time = givenAt();
  return dose_.isEmpty() ? tr("Since %1").arg(time) : tr("%1, given at %2").arg(dose_, time);
}

QString StageChange::left() const {
  return clock_text(std::ceil(std::max(0.0, 60.0 * minutes_ - waited_s_)));
}

}  // namespace pftlab
