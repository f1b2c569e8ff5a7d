#pragma once

#include <QObject>
#include <QQmlEngine>
#include "apps/gui/engineer/equipment.hpp"

namespace pftlab {

/// The register of syringes, cylinders and flasks.
class ToolList : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// serial, values, expiry, tone
  Q_PROPERTY(pftlab::Rows* tools READ tools CONSTANT)
  /// The labels of what a certificate can give on this rig.
  Q_PROPERTY(QStringList quantities MEMBER quantities_ NOTIFY changed)

 public:
  ToolList(Backstage& backstage, Equipment& equipment);

  /// Adds one value to a tool, which is entered if it is new. An empty `expires` changes nothing.
  Q_INVOKABLE void certify(const QString& serial, int quantity, const QString& value,
                           const QString& expires);
  Q_INVOKABLE void retire(const QString& serial);

  Rows* tools() { return &tools_; }

 signals:
  void changed();

 private:
  void show();
  void enter(const std::function<LogEntry(const Station&)>& make);

  Backstage& backstage_;
  Equipment& equipment_;
  QStringList quantities_;
  Rows tools_{{"serial", "values", "expiry", "tone"}};
};

}  // namespace pftlab
