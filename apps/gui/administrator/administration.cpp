#include "apps/gui/administrator/administration.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "db/store/access/accounts.hpp"

namespace pftlab {
namespace {

constexpr int kAuditShown = 500;

}  // namespace

Administration::Administration(Backstage& backstage) : backstage_(backstage) {
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    for (Rows* rows : {&accounts_, &audit_}) rows->set({});
  });
}

void Administration::refresh() {
  if (!backstage_.may(Action::manage_accounts)) return;
  backstage_.records([this](Records& records) -> Reply {
    QList<Rows::Row> accounts;
    for (const Account& account : list_accounts(records.session)) {
      QStringList labels;
      for (const Role role : account.roles.all()) labels << label_of(to_string(role));
      accounts << Rows::Row{to_qt(account.login), to_qt(account.name),
                            labels.join(", "),    to_qt(account.roles.text()),
                            account.active,       !account.is_in_directory};
    }
    return [this, accounts] { accounts_.set(accounts); };
  });
}

void Administration::change(const std::function<void(Records&)>& work, const QString& news) {
  backstage_.records([this, work, news](Records& records) -> Reply {
    work(records);
    return [this, news] {
      emit saved();
      emit backstage_.told(news);
      refresh();
    };
  });
}

void Administration::addAccount(const QString& login, const QString& name, const QString& roles,
                                const QString& password, bool is_in_directory) {
  change(
      [=](Records& records) {
        add_account(records.session,
                    {login.toStdString(), name.simplified().toStdString(),
                     Roles::parse(roles.toStdString()), true, is_in_directory},
                    password.toStdString());
      },
      tr("%1 can now sign in.").arg(name));
}

void Administration::setRoles(const QString& login, const QString& roles) {
  change(
      [=](Records& records) {
        set_roles(records.session, login.toStdString(), Roles::parse(roles.toStdString()));
      },
      tr("A new role counts from the next sign-in."));
}

void Administration::setActive(const QString& login, bool active) {
  change([login,
          active](Records& records) { set_active(records.session, login.toStdString(), active); },
         (active ? tr("%1 can now sign in.") : tr("%1 can no longer sign in.")).arg(login));
}

void Administration::setPassword(const QString& login, const QString& password) {
  change(
      [login, password](Records& records) {
        set_password(records.session, records.database, login.toStdString(),
                     password.toStdString());
      },
      tr("The password was changed."));
}

void Administration::readAudit(const QString& subject) {
  backstage_.records([this, about = subject.trimmed().toStdString()](Records& records) -> Reply {
    QList<Rows::Row> rows;
    records.session.act(Action::read_audit, about, [&](Database& database, AuditEntry& /*entry*/) {
      for (const AuditEntry& one : read_audit(database, about, kAuditShown)) {
        rows.prepend(Rows::Row{figure(one.stamp.local()), to_qt(one.login), label_of(one.action),
                               to_qt(one.subject), shown(Phrase(one.detail))});
      }
    });
    return [this, rows] { audit_.set(rows); };
  });
}

}  // namespace pftlab
