#pragma once

#include <QObject>
#include <QQmlEngine>
#include "apps/gui/engineer/equipment.hpp"

namespace pftlab {

/// The studies that the chosen check has put in doubt, and what its gain error did to them.
class ErrorReview : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// Names them. Empty if there are none.
  Q_PROPERTY(QString studies MEMBER studies_ NOTIFY changed)
  /// In per cent. Empty unless the check measured a gain, and this user may state its error.
  Q_PROPERTY(QString measured READ measured NOTIFY changed)
  /// study, values, outcome, tone
  Q_PROPERTY(pftlab::Rows* effects READ effects CONSTANT)

 public:
  ErrorReview(Backstage& backstage, Equipment& equipment);

  Q_INVOKABLE void refresh();
  Q_INVOKABLE void state(const QString& error_pct);

  QString measured() const;
  Rows* effects() { return &effects_; }

 signals:
  void changed();

 private:
  Backstage& backstage_;
  Equipment& equipment_;
  std::string record_id_;
  QString studies_;
  std::optional<double> measured_pct_;
  Rows effects_{{"study", "values", "outcome", "tone"}};
};

}  // namespace pftlab
