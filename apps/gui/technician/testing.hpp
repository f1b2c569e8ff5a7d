#pragma once

#include <map>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/engineer/equipment.hpp"
#include "apps/gui/results/provenance.hpp"
#include "apps/gui/technician/dosing_desk.hpp"
#include "apps/gui/technician/importer.hpp"
#include "apps/gui/technician/next_moves.hpp"
#include "apps/gui/technician/preparation.hpp"
#include "apps/gui/technician/protocol_choices.hpp"
#include "apps/gui/technician/refiling.hpp"
#include "apps/gui/technician/stage_change.hpp"
#include "apps/gui/technician/study_steps.hpp"
#include "apps/gui/technician/trials.hpp"
#include "apps/gui/technician/typed_form.hpp"
#include "apps/gui/technician/washout.hpp"
#include "models/study/facts.hpp"

namespace pftlab {

/// A technician's way through one study, with one next thing to do at every moment.
class Testing : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(bool isOpen READ isOpen NOTIFY changed)
  Q_PROPERTY(QString patient READ patient NOTIFY changed)
  /// The physician's reason, while the study is back from reading.
  Q_PROPERTY(QString sentBack READ sentBack NOTIFY changed)
  /// What should reach a physician today.
  Q_PROPERTY(QString urgent READ urgent NOTIFY changed)
  /// What the answers at Prepare mean for this step.
  Q_PROPERTY(QString caution READ caution NOTIFY changed)
  Q_PROPERTY(bool mayAddBronchodilator READ mayAddBronchodilator NOTIFY changed)
  /// It would be the next thing to do, and the protocol has none.
  Q_PROPERTY(bool lacksBronchodilator READ lacksBronchodilator NOTIFY changed)
  /// What the technician should check about the hospital's order.
  Q_PROPERTY(QString orderCaution READ orderCaution NOTIFY changed)
  Q_PROPERTY(QString details READ details NOTIFY changed)
  Q_PROPERTY(QString request READ request NOTIFY changed)
  /// title, tone
  Q_PROPERTY(pftlab::Rows* steps READ steps CONSTANT)
  Q_PROPERTY(int step READ step WRITE goTo NOTIFY changed)
  /// prepare, test, wait, dosing or finish
  Q_PROPERTY(QString kind READ kind NOTIFY changed)
  Q_PROPERTY(QString title READ title NOTIFY changed)
  /// The plugin's own; empty for the plain one.
  Q_PROPERTY(bool isOnlyTyped READ isOnlyTyped NOTIFY changed)
  Q_PROPERTY(QUrl panel READ panel NOTIFY changed)
  /// Why no trial may start just now, or what would be left undone.
  Q_PROPERTY(QString obstacle READ obstacle NOTIFY changed)
  /// What the check of the whole study asks of the other tests.
  Q_PROPERTY(QString toRepeat READ toRepeat NOTIFY changed)
  // What `act` and `actOtherwise` will do; empty for nothing.
  Q_PROPERTY(QString action READ action NOTIFY changed)
  Q_PROPERTY(QString otherAction READ otherAction NOTIFY changed)
  Q_PROPERTY(bool finished READ finished NOTIFY changed)
  Q_PROPERTY(QString comment MEMBER comment_ NOTIFY changed)
  Q_PROPERTY(QString draft READ draft NOTIFY changed)
  Q_PROPERTY(pftlab::ResultRows* results READ results CONSTANT)
  Q_PROPERTY(pftlab::Preparation* preparation READ preparation CONSTANT)
  Q_PROPERTY(pftlab::Trials* trials READ trials CONSTANT)
  Q_PROPERTY(pftlab::StageChange* stageChange READ stageChange CONSTANT)
  /// The same, by the name that the first release's panels know.
  Q_PROPERTY(pftlab::StageChange* bronchodilator READ stageChange CONSTANT)
  // Their titles.
  Q_PROPERTY(QStringList protocols READ protocols CONSTANT)
  Q_PROPERTY(QStringList tests READ tests CONSTANT)
  Q_PROPERTY(QStringList stages READ stages NOTIFY changed)
  // Places in those lists.
  Q_PROPERTY(int protocol READ protocol WRITE chooseProtocol NOTIFY changed)
  Q_PROPERTY(int stage READ stage NOTIFY changed)
  /// The page of the manual that the test's plugin may have.
  Q_PROPERTY(QString ownManual READ ownManual NOTIFY changed)
  Q_PROPERTY(int number READ number NOTIFY changed)
  Q_PROPERTY(pftlab::Refiling* refiling READ refiling CONSTANT)
  Q_PROPERTY(pftlab::Importer* importer READ importer CONSTANT)
  Q_PROPERTY(pftlab::DosingDesk* dosing READ dosing CONSTANT)
  Q_PROPERTY(pftlab::TypedForm* typedForm READ typedForm CONSTANT)

 public:
  Testing(Backstage& backstage, LiveRun& run, Training& training, Equipment& equipment,
          Provenance& provenance);

  Q_INVOKABLE void open(int number);
  Q_INVOKABLE void close();
  Q_INVOKABLE void act() { perform(offers().main.move); }
  Q_INVOKABLE void actOtherwise() { perform(offers().other.move); }
  Q_INVOKABLE void startDespiteChecks(const QString& reason);
  Q_INVOKABLE void startEarly(const QString& reason);
  Q_INVOKABLE void skip(const QString& reason);
  /// Stores what is typed first, so that the report has it.
  Q_INVOKABLE void preview();
  Q_INVOKABLE void explain(int row, bool later);
  /// Each is a place in its list.
  Q_INVOKABLE void addTest(int test, int stage);
  Q_INVOKABLE void addBronchodilator();
  bool mayAddBronchodilator() const {
    return isOpen() && !finished() && plan_of(*desk_.open, {Phase::post}) == nullptr &&
           dosing_.run() == nullptr;
  }
  bool lacksBronchodilator() const {
    return mayAddBronchodilator() && desk_.open->study.interpretation.lows.ratio == true;
  }
  QString caution() const { return isOpen() ? current().caution(*desk_.open) : ""; }

  bool isOpen() const { return desk_.open != nullptr; }
  QString patient() const;
  QString sentBack() const {
    return isOpen() ? QString::fromStdString(desk_.open->fact(fact::kSentBack)) : "";
  }
  QString urgent() const {
    const Statement* found =
        isOpen() ? desk_.open->study.interpretation.statement("urgent") : nullptr;
    // The doses have their own guide to a fall.
    return found == nullptr || (desk_.open->study.dosing && kind() != "finish")
               ? ""
               : shown(found->text);
  }
  QString orderCaution() const {
    return isOpen() ? shown(Facts{desk_.open->stored.facts}.message(fact::kOrderCaution)) : "";
  }
  QString details() const { return isOpen() ? person_line(*desk_.open) : ""; }
  QString request() const;
  Rows* steps() { return &step_rows_; }
  int step() const { return step_; }
  void goTo(int step);
  QString kind() const;
  QString title() const;
  QUrl panel() const;
  /// Null on a step that has none.
  const Test* current_test() const { return current().test; }
  bool isOnlyTyped() const {
    return current().test != nullptr && current().test->info().is_only_typed;
  }
  QString obstacle() const;
  QString toRepeat() const;
  QString action() const { return offers().main.text; }
  QString otherAction() const { return offers().other.text; }
  bool finished() const {
    return isOpen() && desk_.open->stored.state >= StudyState::awaiting_reading;
  }
  /// Stores the comment and the preparation as they stand.
  void keep_typed();
  QString draft() const;
  ResultRows* results() { return &results_; }
  Preparation* preparation() { return &preparation_; }
  Trials* trials() { return &trials_; }
  StageChange* stageChange() { return &stage_change_; }
  QStringList protocols() const { return protocols_.titles(); }
  static QStringList tests();
  QStringList stages() const;
  int protocol() const;
  void chooseProtocol(int place);
  int stage() const;
  QString ownManual() const;
  int number() const { return isOpen() ? desk_.open->stored.number : 0; }
  Refiling* refiling() { return &refiling_; }
  Importer* importer() { return &importer_; }
  DosingDesk* dosing() { return &dosing_; }
  TypedForm* typedForm() { return &typed_form_; }

 signals:
  void changed();
  void opened();
  void closed();
  void needsReason();
  void needsReasonToStartEarly();
  void needsReasonToStop();
  void needsReasonToSkip();
  void needsValues();
  void wantsPreview(int number);

 private:
  Offers offers() const;
  void perform(Move move);
  void show_trials();
  void follow_study();
  void follow_step();
  void start(const QString& early_reason);
  void finish();
  void skip_stage();
  StudyStep current() const { return steps_.empty() ? StudyStep() : steps_.at(step_); }
  QString final_obstacle() const;
  QString due_checks() const;
  /// The wait that begins this test's stage is not over.
  bool is_too_soon() const;
  /// Of the earlier steps, before a drug or the end makes them impossible.
  QString undone() const;
  /// It passes over those that were skipped.
  int next_step() const;

  StudyDesk desk_;
  LiveRun& run_;
  Equipment& equipment_;
  Provenance& provenance_;
  Preparation preparation_{desk_};
  Trials trials_;
  StageChange stage_change_;
  Washout washout_;
  DosingDesk dosing_;
  TypedForm typed_form_{desk_};
  Importer importer_{desk_};
  Refiling refiling_{desk_};
  ProtocolChoices protocols_;
  /// Beside the protocol's, by the study's id.
  std::map<std::string, std::vector<StudyStep>> added_;
  std::vector<StudyStep> steps_;
  int step_ = 0;
  Rows step_rows_{{"title", "tone"}};
  ResultRows results_;
  QString comment_;
  QString override_reason_;  ///< It holds for this study's other trials of the same step.
};

}  // namespace pftlab
