#pragma once

#include <QUrl>

#include "apps/gui/core/rows.hpp"
#include "apps/gui/live/live_run.hpp"
#include "apps/gui/live/training.hpp"

namespace pftlab {

/// The station's checks: what is due, doing one, and how each has gone.
class Equipment : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// title, status, tone, detail; the most urgent first.
  Q_PROPERTY(pftlab::Rows* checks READ checks CONSTANT)
  Q_PROPERTY(QString summary READ summary NOTIFY changed)
  Q_PROPERTY(int tone READ tone NOTIFY changed)
  Q_PROPERTY(QString absorber READ absorber NOTIFY changed)
  /// What its users should know of the rig's safety.
  Q_PROPERTY(QString rigNotice READ rigNotice NOTIFY changed)
  /// Why there are no instruments; empty if there are.
  Q_PROPERTY(QString problem READ problem NOTIFY changed)
  Q_PROPERTY(int chosen READ chosen WRITE choose NOTIFY changed)
  // Of the chosen check.
  Q_PROPERTY(QString title READ title NOTIFY changed)
  Q_PROPERTY(bool verifies READ verifies NOTIFY changed)
  Q_PROPERTY(bool calibrates READ calibrates NOTIFY changed)
  Q_PROPERTY(bool usesStudy READ usesStudy NOTIFY changed)
  Q_PROPERTY(bool usesSyringe READ usesSyringe NOTIFY changed)
  Q_PROPERTY(bool isOff READ isOff NOTIFY changed)
  /// The title of the calibration that may mend its failure; empty if there is none.
  Q_PROPERTY(QString remedy READ remedy NOTIFY changed)
  Q_PROPERTY(QString outcome READ outcome NOTIFY changed)
  Q_PROPERTY(int outcomeTone READ outcomeTone NOTIFY changed)
  Q_PROPERTY(QString advice READ advice NOTIFY changed)
  /// What Space does in the guided round; empty where it starts the chosen check.
  Q_PROPERTY(QString nextInRound READ nextInRound NOTIFY changed)
  /// The tool that the round needs next, and how much is left.
  Q_PROPERTY(QString roundNote READ roundNote NOTIFY changed)
  Q_PROPERTY(bool maySwitch READ maySwitch NOTIFY changed)
  /// name, reading, target, value, limit, clause, tone; of its latest record.
  Q_PROPERTY(pftlab::Rows* figures READ figures CONSTANT)
  Q_PROPERTY(pftlab::Figures* chart READ chart CONSTANT)
  Q_PROPERTY(pftlab::Figures* traces READ traces CONSTANT)

 public:
  Equipment(Backstage& backstage, LiveRun& run, Training& training);

  Q_INVOKABLE void refresh();
  Q_INVOKABLE void start(bool calibrate, const QString& tools, const QString& syringe_litres);
  Q_INVOKABLE void mend(const QString& tools, const QString& syringe_litres);
  Q_INVOKABLE void goOnWithRound(const QString& tools);
  /// Without a reason, on again.
  Q_INVOKABLE void switchOff(const QString& reason);
  /// A biological control, from a stored study or from files.
  Q_INVOKABLE void judgeStudy(int number, const QString& subject);
  Q_INVOKABLE void judgeFiles(const QList<QUrl>& files, const QString& subject);

  /// The titles of the checks that block a procedure; empty if none does.
  QString in_the_way_of(Inputs needs) const;
  const QualityLog& log() const { return state_.log; }

  Rows* checks() { return &checks_; }
  QString summary() const;
  int tone() const;
  QString absorber() const;
  QString problem() const { return backstage_.device_problem; }
  int chosen() const;
  void choose(int place);
  QString title() const;
  bool verifies() const { return check_ != nullptr && check_->use != Check::Use::calibrates; }
  bool calibrates() const {
    return check_ != nullptr && backstage_.device && can_run(*check_, true, *backstage_.device);
  }
  bool isOff() const;
  QString remedy() const;
  QString rigNotice() const;
  QString nextInRound() const;
  QString roundNote() const;
  bool maySwitch() const;
  /// Of the chosen check. Null if there is none.
  const CheckRecord* latest() const;
  bool usesStudy() const { return check_ != nullptr && check_->procedure == nullptr; }
  bool usesSyringe() const { return check_ != nullptr && check_->guards == Inputs{Input::flow}; }
  QString outcome() const;
  int outcomeTone() const;
  QString advice() const;
  Rows* figures() { return &figures_; }
  Figures* chart() { return &chart_; }
  Figures* traces() { return &traces_; }

 signals:
  void changed();
  void refreshed();

 private:
  struct State {
    QualityLog log;
    std::vector<CheckStatus> statuses;
    std::map<const Check*, std::vector<LogEntry>> in_doubt;
    std::vector<RoundStop> round;
  };
  Reply read_state(Station& station);
  void show();
  void run(const RoundStop& stop, const QString& tools, const QString& syringe_litres);
  bool is_due() const;
  const Check* first_remedy() const;
  void keep_control(const Study& study, const QString& subject);
  /// Once the role allows it and the audit trail has it.
  void audited(const Reply& then, Action action = Action::calibrate);

  Backstage& backstage_;
  LiveRun& run_;
  Training& training_;
  State state_;
  const Check* check_ = nullptr;
  const Check* suggested_ = nullptr;
  bool is_starting_ = false;
  Rows checks_{{"title", "status", "tone", "detail"}};
  Rows figures_{{"name", "reading", "target", "value", "limit", "clause", "tone"}};
  Figures chart_;
  Figures traces_;
};

}  // namespace pftlab
