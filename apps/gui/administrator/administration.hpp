#pragma once

#include <QUrl>

#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

/// Accounts and the audit trail.
class Administration : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// login, name, role, held, active, local
  Q_PROPERTY(pftlab::Rows* accounts READ accounts CONSTANT)

  /// time, login, what, subject, detail; the latest first.
  Q_PROPERTY(pftlab::Rows* audit READ audit CONSTANT)

 public:
  explicit Administration(Backstage& backstage);

  Q_INVOKABLE void refresh();
  Q_INVOKABLE void addAccount(const QString& login, const QString& name, const QString& roles,
                              const QString& password, bool is_in_directory);
  Q_INVOKABLE void setRoles(const QString& login, const QString& roles);
  Q_INVOKABLE void setActive(const QString& login, bool active);
  /// Anyone may set their own.
  Q_INVOKABLE void setPassword(const QString& login, const QString& password);
  Q_INVOKABLE void readAudit(const QString& subject);

  Rows* accounts() { return &accounts_; }

  Rows* audit() { return &audit_; }

 signals:
  void saved();

 private:
  void change(const std::function<void(Records&)>& work, const QString& news);

  Backstage& backstage_;
  Rows accounts_{{"login", "name", "role", "held", "active", "local"}};
  Rows audit_{{"time", "login", "what", "subject", "detail"}};
};

}  // namespace pftlab
