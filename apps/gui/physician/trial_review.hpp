#pragma once

#include "apps/gui/drawing/figures.hpp"
#include "apps/gui/results/trial_table.hpp"

namespace pftlab {

/// Every trial of one test of the study that is being read, side by side.
class TrialReview : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("The reading room has it")
  Q_PROPERTY(QStringList sections READ sections NOTIFY changed)
  Q_PROPERTY(int section READ section WRITE choose NOTIFY changed)
  Q_PROPERTY(pftlab::TrialTable* table READ table CONSTANT)
  /// The first curve of each trial, all to one scale.
  Q_PROPERTY(pftlab::Figures* figures READ figures CONSTANT)
  /// Every curve of the chosen trial.
  Q_PROPERTY(pftlab::Figures* curves READ curves CONSTANT)

 public:
  TrialReview();

  void show(const StudyPointer& open);
  void choose(int place);

  QStringList sections() const;
  int section() const { return section_; }
  TrialTable* table() { return &table_; }
  Figures* curves() { return &curves_; }
  Figures* figures() { return &figures_; }

 signals:
  void changed();

 private:
  StudyPointer open_;
  int section_ = 0;
  TrialTable table_;
  Figures figures_;
  Figures curves_;
};

}  // namespace pftlab
