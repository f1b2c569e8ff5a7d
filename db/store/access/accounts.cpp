#include "db/store/access/accounts.hpp"

#include <sodium.h>

#include "db/store/access/directory.hpp"
#include "db/store/keys/store_key.hpp"
#include "db/store/seals.hpp"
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

std::string digest_of_account(Database& database, const std::string& login) {
  return digest_of_rows(database.query(
      "SELECT id, name, role, password_hash, active FROM accounts WHERE login = ?", {login}));
}

void insert(Database& database, const Account& account, const std::string& password) {
  const std::string login = normal_login(account.login);
  if (login.empty() || trimmed(account.name).empty())
    throw InputError("an account needs a login and a name");
  if (login == kServiceLogin ||
      !database.query("SELECT 1 FROM accounts WHERE login = ?", {login}).empty())
    throw InputError(phrase("the login {} is taken", excerpt(login)));
  if (account.is_in_directory && !is_fit_for_directory(login))
    throw InputError(
        "a login of the directory may have only letters, digits and the signs . _ @ -");
  if (account.is_in_directory && database.address().directory.url.empty())
    throw InputError("set [directory] in settings.toml first");
  database.query("INSERT INTO accounts VALUES (?, ?, ?, ?, ?, 1, 0, 0)",
                 {new_uuid(), login, account.name, account.roles.text(),
                  account.is_in_directory ? kInDirectory : new_hash(password)});
  seal_account(database, login);
  if (!account.is_in_directory) write_slot(database, database.key().locked_with(login, password));
}

std::vector<DbRow> local_administrators(Database& database) {
  return database.query(
      "SELECT login FROM accounts WHERE active = 1 AND role LIKE '%administrator%' AND "
      "password_hash <> ?",
      {kInDirectory});
}

void update(Database& database, const std::string& typed_login, const char* assignment,
            const Bound& value) {
  const std::string login = normal_login(typed_login);
  // Sealing it anew would vouch for whatever else was changed.
  const bool was_sound = account_is_sound(database, login);
  if (database
          .query(std::string("UPDATE accounts SET ") + assignment + " WHERE login = ? RETURNING id",
                 {value, login})
          .empty())
    throw InputError(phrase("there is no account {}", excerpt(typed_login)));
  if (was_sound) seal_account(database, login);
  if (local_administrators(database).empty())
    throw InputError("one administrator must be left who can sign in without the directory");
}

void change_password(Database& database, const std::string& login, const std::string& password) {
  if (!database
           .query("SELECT 1 FROM accounts WHERE login = ? AND password_hash = ?",
                  {login, kInDirectory})
           .empty())
    throw InputError(phrase("the password of {} is changed in the hospital's directory", login));
  update(database, login, "password_hash = ?, failures = 0, wait_until = 0", new_hash(password));
  if (account_is_sound(database, login))
    write_slot(database, database.key().locked_with(login, password));
}

std::string write_recovery_code(Database& database) {
  std::string code = new_recovery_code();
  write_slot(database, database.key().locked_with("", plain_recovery_code(code)));
  return code;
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

std::string add_first_administrator(Database& database, const Account& account,
                                    const std::string& password) {
  std::string code;
  database.transaction([&] {
    if (has_accounts(database)) throw Refused("only an administrator may add an account");
    if (!account.roles.has(Role::administrator) || account.is_in_directory)
      throw InputError("the first account must be an administrator");
    insert(database, account, password);
    append_audit(database,
                 {Stamp::at(system_time()), normal_login(account.login), "set up the lab"});
    code = write_recovery_code(database);
  });
  return code;
}

void add_account(Session& session, const Account& account, const std::string& password) {
  session.act(Action::manage_accounts, "account " + account.login,
              [&](Database& database, AuditEntry& entry) {
                insert(database, account, password);
                entry.detail = "added as " + account.roles.text();
              });
}

void set_password(Session& session, Database& database, const std::string& login,
                  const std::string& password) {
  const auto change = [&](Database& store, AuditEntry& entry) {
    change_password(store, normal_login(login), password);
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
                if (!active) write_slot(database, {normal_login(login), ""});
                entry.detail = active ? "enabled" : "disabled";
              });
}

std::vector<Account> list_accounts(Session& session) {
  std::vector<Account> accounts;
  session.act(Action::manage_accounts, "", [&](Database& database, AuditEntry& entry) {
    database.each_row(
        "SELECT login, name, role, active, password_hash FROM accounts ORDER BY login", {},
        [&](DbRow& row) {
          accounts.push_back({row.text(0), row.text(1), Roles::parse(row.text(2)),
                              row.whole(3) != 0, row.text(4) == kInDirectory});
        });
    entry.detail = "listed";
  });
  return accounts;
}

void set_roles(Session& session, const std::string& login, const Roles& roles) {
  session.act(Action::manage_accounts, "account " + login,
              [&](Database& database, AuditEntry& entry) {
                update(database, login, "role = ?", roles.text());
                entry.detail = "is now " + roles.text();
              });
}

std::string renew_recovery_code(Session& session) {
  std::string code;
  session.act(Action::manage_accounts, "", [&](Database& database, AuditEntry& entry) {
    code = write_recovery_code(database);
    entry.detail = "new recovery code";
  });
  return code;
}

void recover_account(Database& database, const std::string& login, const std::string& code,
                     const std::string& password) {
  const auto slot = find_slot(database, "");
  const auto key = slot ? LabKey::unlock(*slot, code) : std::nullopt;
  if (key && !database.has_key()) fetch_key(database, "", code);
  if (!key || key->id() != database.key().id())
    throw Refused("that is not this lab's recovery code");
  database.transaction([&] {
    const std::string name = normal_login(login);
    if (database
            .query("UPDATE accounts SET active = 1 WHERE login = ? AND role LIKE '%administrator%' "
                   "RETURNING 1",
                   {name})
            .empty())
      throw InputError(phrase("there is no administrator {}", excerpt(login)));
    seal_account(database, name);
    change_password(database, name, password);
    append_audit(database, {Stamp::at(system_time()), "recovery code",
                            std::string(name_of(Action::manage_accounts)), "account " + name,
                            "new password"});
  });
}

void seal_account(Database& database, const std::string& login) {
  write_seal(database, "account " + login, digest_of_account(database, login));
}

bool account_is_sound(Database& database, const std::string& login) {
  return seal_holds(database, "account " + login, digest_of_account(database, login));
}

void disable_again(Database& database, const std::string& login) {
  const std::vector<DbRow> left = local_administrators(database);
  if (left.size() == 1 && left[0].text(0) == login) return;
  update(database, login, "active = ?", 0);
  write_slot(database, {login, ""});
}

}  // namespace pftlab
