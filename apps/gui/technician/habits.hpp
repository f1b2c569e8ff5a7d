#pragma once

#include <QObject>
#include <QQmlEngine>
#include "apps/gui/core/rows.hpp"
#include "models/study/drugs.hpp"

namespace pftlab {

/// A patient's drugs and smoking, chosen from lists. Each choice is a place in its list, or -1.
class Habits : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("The preparation has it")
  Q_PROPERTY(QStringList kinds READ kinds CONSTANT)
  Q_PROPERTY(QStringList times READ times CONSTANT)
  /// name, time, acts
  Q_PROPERTY(pftlab::Rows* drugs READ drugs CONSTANT)
  /// The usual answers, and then any other that the study has.
  Q_PROPERTY(QStringList smokingAnswers READ smokingAnswers NOTIFY changed)
  Q_PROPERTY(int smoking READ smoking WRITE setSmoking NOTIFY changed)
  Q_PROPERTY(int lastCigarette READ lastCigarette WRITE setLastCigarette NOTIFY changed)

 public:
  void read(const Facts& facts);
  std::vector<Key> keys() const;

  Q_INVOKABLE void add(int kind);
  Q_INVOKABLE void setTime(int drug, int time);
  Q_INVOKABLE void remove(int drug);

  static QStringList kinds();
  static QStringList times();
  Rows* drugs() { return &rows_; }
  QStringList smokingAnswers() const;
  int smoking() const;
  void setSmoking(int place);
  int lastCigarette() const;
  void setLastCigarette(int place);

 signals:
  void changed();

 private:
  void show();

  std::vector<Drug> drugs_;
  std::string smoking_;
  std::optional<double> since_cigarette_h_;
  Rows rows_{{"name", "time", "acts"}};
};

}  // namespace pftlab
