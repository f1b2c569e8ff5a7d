#include "apps/gui/lab.hpp"

#include <QGuiApplication>
#include <QKeyEvent>

#include "apps/gui/core/translation.hpp"
#include "models/words/version.hpp"

namespace pftlab {

Lab::Lab() {
  connect(&backstage_, &Backstage::busyChanged, this, &Lab::busyChanged);
  connect(&backstage_, &Backstage::failed, this, &Lab::failed);
  connect(&backstage_, &Backstage::clockIsBehind, this, &Lab::clockIsBehind);
  connect(&backstage_, &Backstage::told, this, &Lab::told);
  connect(&backstage_, &Backstage::settingsChanged, this,
          [this] { sound_.enabled = preferences_.sound(); });
  connect(&backstage_, &Backstage::accountChanged, this, [this] {
    if (!entrance_.signedIn()) return;
    for (const Phrase& problem : Registry::installed().problems()) emit failed(sentence(problem));
    for (const Phrase& problem : installed_protocols().problems) emit failed(sentence(problem));
  });
  connect(&entrance_, &Entrance::leaving, this, [this] {
    reading_.keep_draft();
    testing_.keep_typed();
    safekeeping_.backUpIfDue();
  });
  connect(testing_.stageChange(), &StageChange::ended, &sound_, &Sound::chime);
  connect(testing_.dosing(), &DosingDesk::due, &sound_, &Sound::chime);
  connect(testing_.dosing(), &DosingDesk::alarmed, &sound_, &Sound::alarm);
  connect(&sound_, &Sound::unheard, this, &Lab::failed);
  connect(&reading_, &ReadingRoom::signedOff, &outbox_, &Outbox::exchange);
  connect(&outbox_, &Outbox::ordersArrived, &worklist_, &Worklist::refresh);
  connect(&outbox_, &Outbox::askedToShow, this, &Lab::show_for_the_practice);
  connect(&testing_, &Testing::wantsPreview, this,
          [this](int study) { preview_.open(study, {}, {}); });
  qApp->installEventFilter(this);
  entrance_.begin();
}

Lab::~Lab() {
  reading_.keep_draft();
  testing_.keep_typed();
  // The threads may still be working for the view models, which go first.
  backstage_.shut_down();
}

QString Lab::version() { return to_qt(program_build()); }

void Lab::stop() {
  if (run_.running() || !testing_.dosing()->interrupt()) run_.stop();
}

void Lab::reword() { emit backstage_.stationChanged(); }

void Lab::confirmClock() {
  backstage_.records([this](Records& records) -> Reply {
    records.session.confirm_clock();
    return [this] {
      emit told(tr("The clock is confirmed. Please try again."));
      worklist_.refresh();
    };
  });
}

/// Never over a locked screen, nor between anyone and a running test.
void Lab::show_for_the_practice(int study) {
  if (entrance_.property("stage") == "inside" && !run_.running() &&
      backstage_.may(Action::export_study))
    preview_.open(study, {}, {});
  else
    emit told(tr("The practice's system asked to see study %1, which cannot be shown just now.")
                  .arg(study));
}

/// Escape is taken here, before any dialog or field can keep it to itself.
bool Lab::eventFilter(QObject* /*watched*/, QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::KeyPress || type == QEvent::MouseButtonPress || type == QEvent::MouseMove ||
      type == QEvent::Wheel)
    entrance_.stir();
  const bool is_key = type == QEvent::KeyPress || type == QEvent::ShortcutOverride;
  if (!is_key || static_cast<QKeyEvent*>(event)->key() != Qt::Key_Escape) return false;
  // A test that runs is what Escape is meant for, though another patient may be having a dose.
  if (run_.running())
    run_.stop();
  else if (type != QEvent::ShortcutOverride || !testing_.dosing()->interrupt())
    return false;
  event->accept();
  return true;
}

}  // namespace pftlab
