#pragma once

#include <QtQml/qqmlregistration.h>
#include <QObject>
#include <QTimer>
#include <map>
#include "apps/gui/technician/study_desk.hpp"
#include "apps/services/study/workflow/dosing_run.hpp"

namespace pftlab {

/// The dosings that are under way in studies which have been left, so that none is forgotten.
class RunningClocks : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("DosingDesk has it")
  /// A line for each. Empty if there is none.
  Q_PROPERTY(QString text READ text NOTIFY ticked)
  Q_PROPERTY(int firstStudy READ firstStudy NOTIFY ticked)
  Q_PROPERTY(bool isDue READ isDue NOTIFY ticked)

 public:
  RunningClocks();

  /// `ahead_s` is how far the virtual lab's clock has run ahead.
  void add(const StudyPointer& study, double ahead_s);
  /// Returns its `ahead_s`, if it was here.
  std::optional<double> remove(int number);
  /// The number and the `ahead_s` of each whose dose is being given.
  std::vector<std::pair<int, double>> giving() const;

  QString text() const;
  int firstStudy() const { return left_.empty() ? 0 : left_.begin()->first; }
  bool isDue() const;

 signals:
  void ticked();
  void due();

 private:
  struct Left {
    StudyPointer study;
    double ahead_s = 0;
    DosingGuide guide;
  };

  void tick();

  std::map<int, Left> left_;
  QTimer ticks_;
};

}  // namespace pftlab
