#pragma once

#include "apps/gui/live/live_run.hpp"
#include "apps/gui/live/training.hpp"
#include "apps/gui/results/trial_table.hpp"
#include "apps/gui/technician/study_desk.hpp"
#include "apps/services/report/plot/qt_text.hpp"

namespace pftlab {

/// One test in one stage: making its trials, showing them and correcting them. A plugin's panel
/// works with this.
class Trials : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Testing has it")
  Q_PROPERTY(pftlab::TrialTable* table READ table CONSTANT)
  /// While a trial runs, the plugin's traces; otherwise its plots of the chosen trial.
  Q_PROPERTY(pftlab::Figures* figures READ figures CONSTANT)
  Q_PROPERTY(bool child READ child NOTIFY changed)
  /// An edit is being tried, and is not stored yet.
  Q_PROPERTY(bool trying READ trying NOTIFY changed)
  /// The chosen trial has stored edits.
  Q_PROPERTY(bool edited READ edited NOTIFY chosenChanged)

 public:
  Trials(StudyDesk& desk, LiveRun& run, Training& training);

  /// Null for none.
  void show(const Test* test, const Stage& stage);
  /// `reasons` are the keys that say why it goes ahead despite a check or a wait.
  void start(const std::vector<Key>& reasons);

  /// `index` is empty for all that the trial is judged on; `status` counts from acceptable.
  Q_INVOKABLE void overrule(const QString& index, int status, const QString& reason);
  /// Rejects the chosen trial, or gives it the program's own verdict back.
  Q_INVOKABLE void drop() {
    overrule({}, static_cast<int>(Status::rejected), shown("Dropped by the technician"));
  }
  Q_INVOKABLE void bringBack() { overrule({}, -1, {}); }
  /// Shows the chosen trial as it would be with this key.
  Q_INVOKABLE void tryEdit(const QString& key, double value);
  Q_INVOKABLE void tryText(const QString& key, const QString& text);
  /// Of the chosen trial's recording, with its edits.
  Q_INVOKABLE QString keyText(const QString& key) const;
  Q_INVOKABLE void undoEdits(const QString& reason);
  Q_INVOKABLE void keepEdit(const QString& reason);
  Q_INVOKABLE void dropEdit() { show(test_, stage_); }

  TrialTable* table() { return &table_; }
  Figures* figures() { return &figures_; }
  bool child() const;
  bool trying() const { return !edits_.empty(); }
  bool edited() const {
    return !trying() && table_.trial() != nullptr && table_.trial()->finding("edited") != nullptr;
  }

 signals:
  void changed();
  void chosenChanged();
  /// The trial has been judged, and is on the screen.
  void judged();

 private:
  void show_study(const StudyPointer& open);
  void draw();
  void move(const Handle& handle, double x);
  void take(const RunOutcome& outcome);
  std::vector<Plot> frames() const;
  void add_background(Plot& plot, std::optional<std::size_t> without) const;

  StudyDesk& desk_;
  LiveRun& run_;
  Training& training_;
  const Test* test_ = nullptr;
  Stage stage_;
  StudyPointer shown_;  ///< The desk's, but for an edit that is being tried.
  std::vector<Key> edits_;
  std::size_t edited_recording_ = 0;
  std::atomic<int> tries_ = 0;  ///< Only the latest is worked out.
  TrialTable table_;
  Figures figures_;
};

}  // namespace pftlab
