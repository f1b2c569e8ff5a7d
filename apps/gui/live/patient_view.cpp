#include "apps/gui/live/patient_view.hpp"

#include <QGuiApplication>
#include <QLocale>
#include <QPointer>
#include <QScreen>
#include <QWindow>
#include <numbers>
#include "apps/services/station/language.hpp"
#include "daq/recording/files.hpp"

namespace pftlab {

namespace {

constexpr int kPatientFrame_ms = 15;
constexpr double kDemonstratedCue_s = 3;
constexpr double kRestingFullness = 0.4;

/// The patient's own cues of a procedure, each once in a row.
std::deque<Prompt> cues_of(const Procedure& procedure) {
  constexpr std::size_t kMostCues = 6;
  std::deque<Prompt> prompts;
  for (const Step& step : procedure.steps) {
    const CueInfo cue = info_of(step.prompt.cue);
    const bool is_new =
        prompts.empty() || info_of(prompts.back().cue).patient_text != cue.patient_text;
    if (is_new && !cue.patient_text.empty() && cue.motion != Motion::wait &&
        prompts.size() < kMostCues)
      prompts.push_back(step.prompt);
  }
  return prompts;
}

}  // namespace

PatientView::PatientView(Backstage& backstage, LiveRun& run, Testing& testing)
    : backstage_(backstage), run_(run), testing_(testing) {
  frames_.setTimerType(Qt::PreciseTimer);
  frames_.setInterval(kPatientFrame_ms);
  connect(&frames_, &QTimer::timeout, this, &PatientView::tick);
  connect(&testing, &Testing::changed, this, &PatientView::follow_test);
  for (const auto change : {&QGuiApplication::screenAdded, &QGuiApplication::screenRemoved})
    connect(qGuiApp, change, this, &PatientView::chosen);
  connect(this, &PatientView::chosen, this, [this] {
    if (shown_ == frames_.isActive()) return;
    if (!shown_) return frames_.stop();
    clock_.start();
    frames_.start();
    if (testing_.trials()->table()->trial() == nullptr) demonstrate();
  });
}

bool PatientView::hasOwnMonitor() { return QGuiApplication::screens().size() > 1; }

void PatientView::fillOwnMonitor(QObject* window) {
  auto* own = qobject_cast<QWindow*>(window);
  QWindow* lab = QGuiApplication::focusWindow();
  QList<QScreen*> others = QGuiApplication::screens();
  others.removeAll(lab == nullptr ? QGuiApplication::primaryScreen() : lab->screen());
  if (own == nullptr || others.isEmpty()) return;
  // Some desktops give it the keyboard all the same.
  connect(qGuiApp, &QGuiApplication::focusWindowChanged, own,
          [own, lab = QPointer(lab)](const QWindow* now) {
            if (now == own && lab) lab->requestActivate();
          });
  own->setScreen(others.first());
  own->setGeometry(others.first()->geometry());
  // showFullScreen() would ask for the keyboard too.
  own->setWindowStates(Qt::WindowFullScreen);
  own->setVisible(true);
}

QStringList PatientView::languages() { return language_names(cue_languages(home_folder())); }

void PatientView::setLanguage(int place) {
  try {
    words_ = load_translation(home_folder(), cue_languages(home_folder()).value(place)).language;
    language_ = place;
  } catch (const InputError& problem) {
    emit backstage_.failed(sentence(words_of(problem)));
  }
  emit chosen();
}

void PatientView::follow_test() {
  // Nothing that was chosen for one patient is left for the next.
  if (const int study = testing_.isOpen() ? testing_.number() : 0;
      std::exchange(study_, study) != study) {
    incentive_ = testing_.trials()->child() ? 1 : 0;
    shown_ = shown_ && hasOwnMonitor();
    const std::string& own = backstage_.settings.screen.language;
    setLanguage(static_cast<int>(std::max<qsizetype>(
        0, cue_languages(home_folder()).indexOf(own.empty() ? system_language() : to_qt(own)))));
  }
  const Test* test = testing_.current_test();
  if (std::exchange(test_, test) == test) return;
  blows_ = test != nullptr && test->info().role == TestInfo::Role::forced;
  script_.clear();
  if (test != nullptr && testing_.trials()->table()->trial() == nullptr) demonstrate();
  emit changed();
}

void PatientView::demonstrate() {
  const auto procedure = test_ == nullptr ? std::nullopt : procedure_on(backstage_.device, *test_);
  script_ = procedure ? cues_of(*procedure) : std::deque<Prompt>();
  in_cue_s_ = 0;
  emit changed();
}

void PatientView::tick() {
  const double step_s = std::min(0.1, clock_.restart() / 1000.0);
  in_cue_s_ += step_s;
  const bool is_tested = run_.running() && test_ != nullptr;
  if (is_tested) script_.clear();
  if (!script_.empty() && in_cue_s_ >= kDemonstratedCue_s) {
    script_.pop_front();
    in_cue_s_ = 0;
  }
  if (is_tested)
    show(run_.frame().step.prompt, run_.frame().step_s, step_s);
  else
    show(script_.empty() ? Prompt() : script_.front(), in_cue_s_, step_s);
}

void PatientView::show(Prompt prompt, double in_step_s, double step_s) {
  using std::numbers::pi;
  constexpr std::array kMotions{"breathe", "wait", "fill", "empty", "blast", "hold", "walk"};
  const CueInfo cue =
      info_of(info_of(prompt.cue).patient_text.empty() ? Cue::off_mouthpiece : prompt.cue);
  const auto words = [&](const Phrase& text) { return to_qt(text.text(words_)); };
  const std::tuple now(
      words(demonstrating() ? QT_TR_NOOP("Watch first. This is what you will do.") : ""),
      words(cue.patient_text),
      QString(cue.paced ? "pace" : kMotions.at(static_cast<std::size_t>(cue.motion))));
  if (std::tie(lead_, cue_, motion_) != now) {
    std::tie(lead_, cue_, motion_) = now;
    emit changed();
  }

  // The picture leads the patient, and never shows what they do.
  seconds_ += step_s;
  const double before = fullness_;
  const auto towards = [&](double target, double lag_s) {
    fullness_ += (target - fullness_) * step_s / (lag_s + step_s);
  };
  if (cue.paced)
    towards(0.5 - 0.3 * std::cos(2 * pi * in_step_s * prompt.target), 0.02);
  else if (cue.motion == Motion::breathe)
    towards(kRestingFullness + 0.12 * std::sin(2 * pi * seconds_ / 4), 0.2);
  else if (cue.motion == Motion::fill)
    towards(1, 0.6);
  else if (cue.motion == Motion::empty)
    towards(0, 1.5);
  else if (cue.motion == Motion::blast)
    towards(0.2, 0.25);
  else if (cue.motion != Motion::hold)
    towards(kRestingFullness, 0.3);
  const double urged = cue.motion == Motion::fill                                   ? 1
                       : cue.motion == Motion::empty || cue.motion == Motion::blast ? -1
                                                                                    : 0;
  inflow_ =
      urged != 0 ? urged : std::clamp(4 * (fullness_ - before) / std::max(step_s, 1e-3), -1.0, 1.0);

  const auto left_s =
      demonstrating() ? kDemonstratedCue_s - in_step_s : run_.frame().readouts.find("hold_left_s");
  countdown_ = cue.motion == Motion::hold && !cue.paced
                   ? static_cast<int>(std::ceil(left_s.value_or(0)))
                   : 0;
  emit moved();
}

}  // namespace pftlab
