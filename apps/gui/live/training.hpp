#pragma once

#include <QtQml/qqmlregistration.h>

#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/open_study.hpp"

namespace pftlab {

/// What a trainer may do to the virtual lab. Each choice is a place in the list of the same name.
class Training : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(QStringList mistakes READ mistakes CONSTANT)
  Q_PROPERTY(QStringList faults READ faults CONSTANT)
  Q_PROPERTY(QStringList speeds READ speeds CONSTANT)
  Q_PROPERTY(QStringList rigs READ rigs CONSTANT)
  /// The kinds of lungs that a new patient can be given.
  Q_PROPERTY(QStringList lungs READ lungs CONSTANT)
  Q_PROPERTY(int rig READ rig WRITE setRig NOTIFY changed)
  Q_PROPERTY(int mistake MEMBER mistake_ NOTIFY changed)
  Q_PROPERTY(int fault MEMBER fault_ NOTIFY changed)
  Q_PROPERTY(int speed MEMBER speed_ NOTIFY changed)

 public:
  explicit Training(Backstage& backstage);

  /// Sets the virtual lab up, on its own thread. It leaves a real device alone.
  using Staging = std::function<void(Device&)>;
  /// Uses up the mistake.
  Staging for_trial(const OpenStudy& open, const Stage& stage);
  Staging for_bench() const;
  /// Virtual seconds in a real one; 1 in a real lab.
  double time_factor() const;

  Q_INVOKABLE int lungsOf(const QString& record_id) const;
  Q_INVOKABLE void giveLungs(const QString& record_id, int place);

  static QStringList lungs();
  static QStringList mistakes();
  static QStringList faults();
  static QStringList speeds();
  static QStringList rigs();
  int rig() const;
  void setRig(int place);

 signals:
  void changed();

 private:
  Backstage& backstage_;
  int mistake_ = 0;
  int fault_ = 0;
  int speed_ = 0;
};

}  // namespace pftlab
