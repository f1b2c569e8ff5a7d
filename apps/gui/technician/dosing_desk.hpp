#pragma once

#include <QTimer>

#include "apps/gui/core/rows.hpp"
#include "apps/gui/drawing/figures.hpp"
#include "apps/gui/live/training.hpp"
#include "apps/gui/technician/running_clocks.hpp"
#include "apps/gui/technician/study_desk.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"

namespace pftlab {

/// The dosing of the open study. It keeps no state of its own but the answers being
/// ticked, so it shows the same after a restart.
class DosingDesk : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Testing has it")
  Q_PROPERTY(QString name READ name NOTIFY ticked)
  Q_PROPERTY(QString title READ title NOTIFY ticked)
  Q_PROPERTY(QString text READ text NOTIFY ticked)
  /// The wait that is left, or else the time since the dose. Empty if neither counts.
  Q_PROPERTY(QString clock READ clock NOTIFY ticked)
  Q_PROPERTY(QString clockLabel READ clockLabel NOTIFY ticked)
  Q_PROPERTY(QString stopped READ stopped NOTIFY ticked)
  Q_PROPERTY(QString outcome READ outcome NOTIFY ticked)
  Q_PROPERTY(QString details READ details NOTIFY ticked)
  Q_PROPERTY(QString alarm READ alarm NOTIFY ticked)
  Q_PROPERTY(bool mayObserve READ mayObserve NOTIFY ticked)
  /// The SpO2 and the symptoms that the present step has.
  Q_PROPERTY(QString observed READ observed NOTIFY ticked)
  Q_PROPERTY(pftlab::RunningClocks* elsewhere READ elsewhere CONSTANT)
  Q_PROPERTY(bool asks READ asks NOTIFY ticked)
  Q_PROPERTY(bool offersBronchodilator READ offersBronchodilator NOTIFY ticked)
  Q_PROPERTY(bool mayDecide READ mayDecide NOTIFY ticked)
  Q_PROPERTY(QString preparation READ preparation NOTIFY ticked)
  /// question, applies, known
  Q_PROPERTY(pftlab::Rows* questions READ questions CONSTANT)
  Q_PROPERTY(bool needsAgreement READ needsAgreement NOTIFY ticked)
  Q_PROPERTY(QString agreedBy MEMBER agreed_by_ NOTIFY ticked)
  Q_PROPERTY(QString bronchodilator MEMBER bronchodilator_ NOTIFY ticked)
  /// label, volume, fall, times. The latest comes first.
  Q_PROPERTY(pftlab::Rows* steps READ steps CONSTANT)
  Q_PROPERTY(pftlab::Figures* figures READ figures CONSTANT)

 public:
  DosingDesk(StudyDesk& desk, const Training& training);

  /// After every change of the study.
  void follow();
  /// Null for a study without a dosing.
  const DosingRun* run() const { return run_ ? &*run_ : nullptr; }
  /// Whose blows are shown: those that are due, or else the latest.
  Stage shown_stage() const;

  /// What `do_deed` will record. Empty while there is nothing to record.
  QString deed() const;
  void do_deed();
  bool may_answer_again() const;
  void answer_again();

  Q_INVOKABLE void tick(int place, bool applies);
  Q_INVOKABLE void stop(const QString& reason);
  Q_INVOKABLE void decide(const QString& decision);
  Q_INVOKABLE void observe(const QString& spo2, const QString& symptoms);
  void relieve_again();
  /// Stops the dose that is being given, in any study. False if there is none.
  bool interrupt();

  QString name() const;
  QString title() const;
  QString text() const;
  QString clock() const;
  QString clockLabel() const;
  QString stopped() const;
  QString outcome() const;
  QString details() const;
  QString alarm() const;
  bool mayObserve() const;
  QString observed() const;
  RunningClocks* elsewhere() { return &elsewhere_; }
  bool asks() const;
  bool offersBronchodilator() const;
  bool mayDecide() const;
  QString preparation() const;
  bool needsAgreement() const;
  Rows* questions() { return &questions_; }
  Rows* steps() { return &steps_; }
  Figures* figures() { return &figures_; }

 signals:
  void ticked();
  /// The next thing to do is another.
  void movedOn();
  void due();
  /// A blow has fallen past the stop.
  void alarmed(const QString& words);

 private:
  void work_out();
  void pass_time();
  void show_questions();
  void record(const std::function<std::vector<Key>(const DosingRun&)>& deed);

  StudyDesk& desk_;
  const Training& training_;
  std::optional<DosingRun> run_;
  int number_ = 0;
  Stage last_given_;
  double ahead_s_ = 0;  ///< Of the virtual lab's clock, since that was given.
  Moment counted_to_;
  bool is_keeping_stop_ = false;
  bool answers_again_ = false;
  std::vector<std::string> applying_;
  QString agreed_by_;
  QString bronchodilator_;
  Rows questions_{{"question", "applies", "known"}};
  Rows steps_{{"label", "volume", "fall", "times"}};
  Figures figures_;
  StudyPointer followed_;
  Phrase sounded_;
  RunningClocks elsewhere_;
  QTimer ticks_;
};

}  // namespace pftlab
