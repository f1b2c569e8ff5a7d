#include "db/store/access/accounts.hpp"

#include <sodium.h>

#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr qsizetype kShortestPassword = 10;

std::string argon2id(const std::string& password) {
  std::array<char, crypto_pwhash_STRBYTES> hash{};
  if (sodium_init() < 0 ||
      crypto_pwhash_str_alg(hash.data(), password.data(), password.size(),
                            crypto_pwhash_OPSLIMIT_INTERACTIVE, crypto_pwhash_MEMLIMIT_INTERACTIVE,
                            crypto_pwhash_ALG_ARGON2ID13) != 0) {
    throw Failure("there is too little memory to check a password");
  }
  return hash.data();
}

std::string new_hash(const std::string& password) {
  if (QString::fromStdString(password).size() < kShortestPassword)
    throw InputError("a password needs at least 10 characters");
  return argon2id(password);
}

void insert(Database& database, const Account& account, const std::string& password) {
  const std::string login = normal_login(account.login);
  if (login.empty() || trimmed(account.name).empty())
    throw InputError("an account needs a login and a name");
  if (!database.query("SELECT 1 FROM accounts WHERE login = ?", {login}).empty())
    throw InputError(phrase("the login {} is taken", excerpt(login)));
  database.query(
      "INSERT INTO accounts VALUES (?, ?, ?, ?, ?, 1, 0, 0)",
      {new_uuid(), login, account.name, std::string(to_string(account.role)), new_hash(password)});
}

void update(Database& database, const std::string& login, const char* assignment,
            const Bound& value) {
  if (database
          .query(std::string("UPDATE accounts SET ") + assignment + " WHERE login = ? RETURNING id",
                 {value, normal_login(login)})
          .empty())
    throw InputError(phrase("there is no account {}", excerpt(login)));
}

}  // namespace

std::string normal_login(const std::string& login) {
  return QString::fromStdString(login).trimmed().toCaseFolded().toStdString();
}

bool password_matches(const std::string& hash, const std::string& password) {
  if (hash.empty()) return argon2id(password).empty();
  return sodium_init() >= 0 &&
         crypto_pwhash_str_verify(hash.c_str(), password.data(), password.size()) == 0;
}

bool has_accounts(Database& database) {
  return !database.query("SELECT 1 FROM accounts LIMIT 1").empty();
}

void add_first_administrator(Database& database, const Account& account,
                             const std::string& password) {
  database.transaction([&] {
    if (has_accounts(database)) throw Refused("only an administrator may add an account");
    if (account.role != Role::administrator)
      throw InputError("the first account must be an administrator");
    insert(database, account, password);
    append_audit(database,
                 {Stamp::at(system_time()), normal_login(account.login), "set up the lab"});
  });
}

void add_account(Session& session, const Account& account, const std::string& password) {
  session.act(Action::manage_accounts, "account " + account.login,
              [&](Database& database, AuditEntry& entry) {
                insert(database, account, password);
                entry.detail = "added as " + std::string(to_string(account.role));
              });
}

void set_password(Session& session, Database& database, const std::string& login,
                  const std::string& password) {
  const auto change = [&](Database& store, AuditEntry& entry) {
    update(store, login, "password_hash = ?, failures = 0, wait_until = 0", new_hash(password));
    entry.detail = "new password";
  };
  if (normal_login(login) != session.account().login)
    return session.act(Action::manage_accounts, "account " + login, change);
  session.require_sound_clock();
  database.transaction([&] {
    AuditEntry entry{session.now(), session.account().login, "change their own password",
                     "account " + login};
    change(database, entry);
    append_audit(database, entry);
  });
}

void set_active(Session& session, const std::string& login, bool active) {
  session.act(Action::manage_accounts, "account " + login,
              [&](Database& database, AuditEntry& entry) {
                if (normal_login(login) == session.account().login)
                  throw InputError("no one may disable their own account");
                update(database, login, "active = ?", static_cast<int>(active));
                entry.detail = active ? "enabled" : "disabled";
              });
}

std::vector<Account> list_accounts(Session& session) {
  std::vector<Account> accounts;
  session.act(Action::manage_accounts, "", [&](Database& database, AuditEntry& entry) {
    database.each_row("SELECT login, name, role, active FROM accounts ORDER BY login", {},
                      [&](DbRow& row) {
                        accounts.push_back(
                            {row.text(0), row.text(1), parse_role(row.text(2)), row.whole(3) != 0});
                      });
    entry.detail = "listed";
  });
  return accounts;
}

}  // namespace pftlab
