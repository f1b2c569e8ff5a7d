#pragma once

#include <QtQml/qqmlregistration.h>

#include <QDateTime>
#include <QTimer>

#include "apps/gui/live/training.hpp"
#include "apps/gui/technician/study_desk.hpp"

namespace pftlab {

/// What begins a stage, such as a dose, and the wait after it. Its time is stored, so the wait
/// outlives the screen.
class StageChange : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Testing has it")
  Q_PROPERTY(QString instruction READ instruction NOTIFY planChanged)
  Q_PROPERTY(QStringList doses READ doses NOTIFY planChanged)
  Q_PROPERTY(QString dose MEMBER dose_ WRITE setDose NOTIFY doseChanged)
  Q_PROPERTY(double minutes MEMBER minutes_ NOTIFY doseChanged)
  Q_PROPERTY(bool given READ given NOTIFY changed)
  Q_PROPERTY(QString givenText READ givenText NOTIFY changed)
  Q_PROPERTY(QString givenAt READ givenAt NOTIFY changed)
  Q_PROPERTY(bool correctable READ correctable NOTIFY changed)
  Q_PROPERTY(bool over READ over NOTIFY changed)
  Q_PROPERTY(QString left READ left NOTIFY changed)
  Q_PROPERTY(double share READ share NOTIFY changed)

 public:
  StageChange(StudyDesk& desk, const Training& training);

  /// Null for none.
  void follow(const ProtocolStage* plan);
  Q_INVOKABLE void chooseDose(int place);
  void setDose(const QString& dose);
  void give(const Reply& then);
  Q_INVOKABLE void takeBack(const QString& reason);
  /// `time` is of the same day, as hours and minutes.
  Q_INVOKABLE void correct(const QString& dose, const QString& time, const QString& reason);
  QString givenAt() const { return given_at_.toLocalTime().toString("HH:mm"); }
  bool correctable() const { return given() && plan_.stage.phase != Phase::dosed; }
  /// Since the bronchodilator. In the virtual lab, they pass faster than on the clock.
  std::optional<double> minutes_after_bronchodilator() const;

  const Stage& stage() const { return plan_.stage; }
  QString instruction() const;
  QStringList doses() const;
  bool given() const { return given_at_.isValid(); }
  QString givenText() const;
  bool over() const { return given() && waited_s_ >= 60.0 * minutes_; }
  QString left() const;
  double share() const { return over() ? 1 : waited_s_ / std::max(1.0, 60 * minutes_); }

 signals:
  void planChanged();
  void doseChanged();
  void changed();
  void ended();

 private:
  void tick();
  /// That of the usual dose whose drug it names, or else the present one.
  double wait_min_for(const QString& dose) const;

  StudyDesk& desk_;
  const Training& training_;
  ProtocolStage plan_;
  QString dose_;
  double minutes_ = 0;
  QDateTime given_at_;
  QDateTime counted_to_;
  double waited_s_ = 0;
  QTimer ticks_;
};

}  // namespace pftlab
