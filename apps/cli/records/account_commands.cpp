#include <unistd.h>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "daq/recording/files.hpp"
#include "db/store/access/accounts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct AccountOptions {
  StoreOptions store;
  std::string target;
  std::string name;
  std::vector<std::string> roles;
  std::string backup_folder;
  bool is_in_directory = false;
  unsigned count = 100;
};

std::string new_password() {
  std::string password = read_password("New password");
  if (isatty(STDIN_FILENO) != 0 && read_password("The same again") != password)
    throw InputError("the two passwords differ");
  return password;
}

void show_recovery_code(const std::string& code) {
  print(
      worded("The recovery code is {}\nIt opens the backups if every password is forgotten, and is "
             "not shown again. Write it down, and keep it locked away from this computer.\n",
             code));
}

void set_up(Database& database, const Account& account, const AccountOptions& options) {
  const std::string password = new_password();
  const bool lacks_place =
      !database.address().simulated && Settings::read(home_folder()).backups.elsewhere.empty();
  std::string place = options.backup_folder;
  if (place.empty() && lacks_place && isatty(STDIN_FILENO) != 0)
    place = read_line("A folder on another disk, for the backups");
  std::string code;
  database.transaction([&] {
    code = add_first_administrator(database, account, password);
    if (!place.empty())
      change_settings(
          home_folder(),
          {{"store", "backup_folder",
            place.starts_with('~') ? place : std::filesystem::absolute(place).string()}});
  });
  show_recovery_code(code);
  if (place.empty() && lacks_place)
    notify("backups stay on this disk until backup_folder is set under [store] in settings.toml");
}

void add_one_account(const AccountOptions& options) {
  const Account account{options.target, options.name, Roles::parse(joined(options.roles)), true,
                        options.is_in_directory};
  if (Database database(options.store.address()); !has_accounts(database))
    set_up(database, account, options);
  else if (!options.backup_folder.empty())
    throw InputError("--backup-folder goes with the first account; later, set it in settings.toml");
  else
    with_store(options.store, [&](Session& session) {
      add_account(session, account, account.is_in_directory ? "" : new_password());
    });
  print(worded("{} was added as {}.\n", account.login, account.roles.text()));
}

void list_all_accounts(const AccountOptions& options) {
  with_store(options.store, [](Session& session) {
    std::vector<TextRow> rows;
    for (const Account& account : list_accounts(session))
      rows.push_back({account.login, account.name, account.roles.text(),
                      account.active ? "" : "disabled",
                      account.is_in_directory ? "directory" : ""});
    print(aligned(rows));
  });
}

void change_roles(const AccountOptions& options) {
  with_store(options.store, [&](Session& session) {
    set_roles(session, options.target, Roles::parse(joined(options.roles)));
  });
}

void renew_code(const AccountOptions& options) {
  with_store(options.store,
             [](Session& session) { show_recovery_code(renew_recovery_code(session)); });
}

void recover_administrator(const AccountOptions& options) {
  Database database(options.store.address());
  const std::string code = read_password("Recovery code");
  recover_account(database, options.target, code, new_password());
  print(worded("The password was changed.\n"));
}

void password(const AccountOptions& options) {
  OpenStore store(options.store);
  set_password(store.session, store.database, options.target, new_password());
  print(worded("The password was changed.\n"));
}

template <bool active>
void switch_account(const AccountOptions& options) {
  with_store(options.store, [&](Session& session) { set_active(session, options.target, active); });
}

void audit(const AccountOptions& options) {
  with_store(options.store, [&](Session& session) {
    std::vector<TextRow> rows;
    session.act(Action::read_audit, options.target, [&](Database& database, AuditEntry& /*entry*/) {
      for (const AuditEntry& one : read_audit(database, options.target,
                                              static_cast<int>(std::min(options.count, 1000000U))))
        rows.push_back({one.stamp.local(), one.login, one.action, one.subject, one.detail});
    });
    print(aligned(rows));
  });
}

}  // namespace

void declare_accounts(Command program) {
  const auto options = std::make_shared<AccountOptions>();
  const auto add = [&](Command group, const char* name, const char* summary,
                       void (*action)(const AccountOptions&), const char* argument = "LOGIN!",
                       const char* help = "") {
    Command command = group.add(name, summary);
    command.runs([options, action] { action(*options); });
    if (argument != nullptr) command.option(argument, "", options->target, help);
    options->store.declare(command);
    return command;
  };
  const char* const roles = "technician, physician, engineer or administrator; may be repeated";
  const Command accounts = program.group("account", "Who may sign in");
  add(accounts, "add", "Add an account; the first must be an administrator", add_one_account)
      .option("--name!", "NAME", options->name, "As reports will show it")
      .option("--role!", "ROLE", options->roles, roles)
      .flag("--directory", options->is_in_directory, "The hospital's directory checks its password")
      .option("--backup-folder", "DIR", options->backup_folder,
              "With the first account: a folder on another disk");
  add(accounts, "list", "List the accounts", list_all_accounts, nullptr);
  add(accounts, "password", "Change a password", password);
  add(accounts, "roles", "Say which roles an account has", change_roles)
      .option("--role!", "ROLE", options->roles, roles);
  add(accounts, "disable", "Shut an account out", switch_account<false>);
  add(accounts, "enable", "Let it in again", switch_account<true>);
  add(accounts, "recovery-code", "Make a new recovery code", renew_code, nullptr);
  add(accounts, "recover", "Give an administrator a new password, by the recovery code",
      recover_administrator);
  add(program, "audit", "Show who viewed, changed, signed and exported what", audit, "SUBJECT",
      "Such as 'study 12' or 'patient A100'")
      .option("--last", "N", options->count, "How many entries; 100 by default");
}

}  // namespace pftlab
