#pragma once

#include "db/store/access/session.hpp"

namespace pftlab {

bool has_accounts(Database& database);
/// The one thing that needs no session. Refused once there is an account.
void add_first_administrator(Database& database, const Account& account,
                             const std::string& password);

void add_account(Session& session, const Account& account, const std::string& password);
/// Anyone may set their own.
void set_password(Session& session, Database& database, const std::string& login,
                  const std::string& password);
/// An account is never removed, since the audit trail names it.
void set_active(Session& session, const std::string& login, bool active);
std::vector<Account> list_accounts(Session& session);

std::string normal_login(const std::string& login);
/// Takes as long for an empty `hash`, so that an unknown login cannot be told by the time.
bool password_matches(const std::string& hash, const std::string& password);

}  // namespace pftlab
