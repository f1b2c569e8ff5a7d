#pragma once

#include "db/store/access/session.hpp"

namespace pftlab {

bool has_accounts(Database& database);
/// Needs no session, and is refused once there is an account. Returns the recovery code.
std::string add_first_administrator(Database& database, const Account& account,
                                    const std::string& password);

void add_account(Session& session, const Account& account, const std::string& password);
/// Anyone may set their own.
void set_password(Session& session, Database& database, const std::string& login,
                  const std::string& password);
/// An account is never removed, since the audit trail names it.
void set_active(Session& session, const std::string& login, bool active);
std::vector<Account> list_accounts(Session& session);
void set_roles(Session& session, const std::string& login, const Roles& roles);

/// The one before no longer opens the store or new backups. Returns the new one.
std::string renew_recovery_code(Session& session);
/// The recovery code gives an administrator a new password, and lets them in again.
void recover_account(Database& database, const std::string& login, const std::string& code,
                     const std::string& password);

/// In place of the hash of a password.
constexpr const char* kInDirectory = "directory";
void seal_account(Database& database, const std::string& login);
bool account_is_sound(Database& database, const std::string& login);
/// For a restore, which must not let a leaver in. It spares the last local administrator.
void disable_again(Database& database, const std::string& login);

std::string normal_login(const std::string& login);
/// Takes as long for an empty `hash`, so that an unknown login cannot be told by the time.
bool password_matches(const std::string& hash, const std::string& password);

}  // namespace pftlab
