#pragma once

#include <QElapsedTimer>
#include <deque>
#include "apps/gui/live/live_run.hpp"
#include "apps/gui/technician/testing.hpp"

namespace pftlab {

/// All that the patient's screen may know. It holds no name and no result, so none can be shown.
class PatientView : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")

  Q_PROPERTY(bool shown MEMBER shown_ NOTIFY chosen)
  Q_PROPERTY(bool hasOwnMonitor READ hasOwnMonitor NOTIFY chosen)
  /// Each in its own words.
  Q_PROPERTY(QStringList languages READ languages CONSTANT)
  Q_PROPERTY(int language READ language WRITE setLanguage NOTIFY chosen)
  /// 0 for none.
  Q_PROPERTY(int incentive MEMBER incentive_ NOTIFY chosen)

  /// Such as "Watch first", over the cue.
  Q_PROPERTY(QString lead MEMBER lead_ NOTIFY changed)
  Q_PROPERTY(QString cue MEMBER cue_ NOTIFY changed)
  /// breathe, wait, fill, empty, blast, hold, walk or pace
  Q_PROPERTY(QString motion MEMBER motion_ NOTIFY changed)
  Q_PROPERTY(bool demonstrating READ demonstrating NOTIFY changed)
  /// The test is one that an incentive can follow.
  Q_PROPERTY(bool blows MEMBER blows_ NOTIFY changed)

  /// How full the lungs in the picture are, from 0 to 1, and how fast air goes in, from -1 to 1.
  Q_PROPERTY(double fullness MEMBER fullness_ NOTIFY moved)
  Q_PROPERTY(double inflow MEMBER inflow_ NOTIFY moved)
  Q_PROPERTY(double seconds MEMBER seconds_ NOTIFY moved)
  /// Whole seconds of a hold. 0 where there is none.
  Q_PROPERTY(int countdown MEMBER countdown_ NOTIFY moved)

 public:
  PatientView(Backstage& backstage, LiveRun& run, Testing& testing);

  /// Shows the test once, cue by cue.
  Q_INVOKABLE void demonstrate();

  /// On a monitor that the lab's window is not on.
  Q_INVOKABLE static void fillOwnMonitor(QObject* window);

  static bool hasOwnMonitor();
  static QStringList languages();
  int language() const { return language_; }
  void setLanguage(int place);
  bool demonstrating() const { return !script_.empty(); }

 signals:
  void chosen();
  void changed();
  void moved();

 private:
  void follow_test();
  void tick();
  void show(Prompt prompt, double in_step_s, double step_s);

  Backstage& backstage_;
  LiveRun& run_;
  Testing& testing_;
  bool shown_ = false;
  int language_ = 0;
  Language words_;
  int incentive_ = 0;

  int study_ = 0;
  const Test* test_ = nullptr;
  bool blows_ = false;
  std::deque<Prompt> script_;
  double in_cue_s_ = 0;

  QString lead_;
  QString cue_;
  QString motion_ = "wait";
  double fullness_ = 0.4;
  double inflow_ = 0;
  double seconds_ = 0;
  int countdown_ = 0;
  QTimer frames_;
  QElapsedTimer clock_;
};

}  // namespace pftlab
