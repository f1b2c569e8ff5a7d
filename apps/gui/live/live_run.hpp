#pragma once

#include <QTimer>

#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"
#include "apps/gui/core/sound.hpp"
#include "apps/gui/drawing/figures.hpp"

namespace pftlab {

/// Whatever runs on the instruments now: a trial, a check or the live channels.
class LiveRun : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(bool running READ running NOTIFY runningChanged)
  Q_PROPERTY(QString phase READ phase NOTIFY stepChanged)
  Q_PROPERTY(QString instruction READ instruction NOTIFY stepChanged)
  Q_PROPERTY(QString cue READ cue NOTIFY stepChanged)
  Q_PROPERTY(int stepNumber READ stepNumber NOTIFY stepChanged)
  Q_PROPERTY(int stepCount READ stepCount NOTIFY stepChanged)
  Q_PROPERTY(bool waits READ waits NOTIFY stepChanged)
  Q_PROPERTY(bool asks READ asks NOTIFY stepChanged)
  /// The answers to pick from. Empty for a question that takes a number.
  Q_PROPERTY(QStringList choices READ choices NOTIFY stepChanged)
  /// The labels and the keys of what is counted in this step.
  Q_PROPERTY(QStringList tallies READ tallies NOTIFY stepChanged)
  Q_PROPERTY(QStringList tallyKeys READ tallyKeys NOTIFY stepChanged)
  /// What the patient's monitors read.
  Q_PROPERTY(QString monitors READ monitors NOTIFY sampled)
  Q_PROPERTY(bool paced READ paced NOTIFY stepChanged)
  /// label, value, target, tone
  Q_PROPERTY(pftlab::Rows* aims READ aims CONSTANT)
  Q_PROPERTY(QString virtualReading READ virtualReading NOTIFY sampled)
  Q_PROPERTY(QString stepTime READ stepTime NOTIFY sampled)
  /// From -1, all out, to 1, all in.
  Q_PROPERTY(double swing READ swing NOTIFY sampled)
  Q_PROPERTY(QString warning READ warning NOTIFY sampled)
  /// Why the trial that is running will be rejected.
  Q_PROPERTY(QString spoilt READ spoilt NOTIFY sampled)
  /// The outputs or the readings are out of reach.
  Q_PROPERTY(QString danger READ danger NOTIFY sampled)
  /// Whether the last run is known to have left the airway open.
  Q_PROPERTY(bool airwayIsOpen MEMBER airway_is_open_ NOTIFY alarmChanged)
  /// Why the last run ended in the safe state. It stays until it is dismissed.
  Q_PROPERTY(QString alarm MEMBER alarm_ NOTIFY alarmChanged)

 public:
  LiveRun(Backstage& backstage, Sound& sound);

  /// `job` runs the procedure, and its reply comes once the run is over. The traces are drawn on
  /// `figures`, which the caller has given their frames.
  void start(Figures& figures, std::vector<Trace> traces,
             std::function<Reply(Station&, Device&)> job, const OnFailure& on_failure = {});
  /// Tells of an alarm, or of the reason that a procedure gave up.
  void report(const RunOutcome& outcome);

  /// Whether the rig has an input or output of this name.
  bool is_wired(std::string_view name) const;
  Q_INVOKABLE void goOn();
  Q_INVOKABLE void answer(const QString& typed);
  /// By its place among `choices`, from 0.
  Q_INVOKABLE void choose(int place);
  Q_INVOKABLE void press(int tally) { backstage_.feed.press(tally); }
  Q_INVOKABLE void stop();

  Rows* aims() { return &aims_; }
  const RunFrame& frame() const { return frame_; }
  bool running() const { return figures_ != nullptr; }
  QString phase() const;
  QString instruction() const;
  QString cue() const;
  int stepNumber() const { return static_cast<int>(frame_.step_number) + 1; }
  int stepCount() const { return static_cast<int>(frame_.step_count); }
  bool waits() const { return frame_.step.waits_for_operator; }
  bool asks() const { return frame_.step.question.has_value(); }
  QStringList choices() const;
  QStringList tallies() const;
  QStringList tallyKeys() const;
  QString monitors() const;
  bool paced() const;
  QString virtualReading() const;
  QString stepTime() const;
  double swing() const;
  QString warning() const;
  QString spoilt() const;
  QString danger() const;

 signals:
  void runningChanged();
  void stepChanged();
  void sampled();
  void alarmChanged();
  void rigChanged();

 private:
  void take_frame();
  void end();

  Backstage& backstage_;
  Sound& sound_;
  Figures* figures_ = nullptr;
  RunFrame frame_;
  Rows aims_{{"label", "value", "target", "tone"}};
  QString alarm_;
  bool airway_is_open_ = true;
  QTimer frames_;
};

/// As m:ss.
QString clock_text(double seconds);

}  // namespace pftlab
