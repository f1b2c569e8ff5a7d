#include <fmt/core.h>
#include <unistd.h>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "daq/recording/files.hpp"
#include "db/backup/maintenance.hpp"
#include "db/backup/mending.hpp"
#include "db/store/access/accounts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct AdminOptions {
  StoreOptions store;
  std::string target;
  std::string name;
  std::string role;
  unsigned count = 100;
  unsigned accepted = 0;
  std::string reason;
  bool with_damage = false;
};

std::string new_password() {
  std::string password = read_password("New password");
  if (isatty(STDIN_FILENO) != 0 && read_password("The same again") != password)
    throw InputError("the two passwords differ");
  return password;
}

void add_one_account(const AdminOptions& options) {
  const Account account{options.target, options.name, parse_role(options.role)};
  if (Database database(options.store.address()); !has_accounts(database))
    add_first_administrator(database, account, new_password());
  else
    with_store(options.store,
               [&](Session& session) { add_account(session, account, new_password()); });
  print(worded("{} was added as {}.\n", account.login, to_string(account.role)));
}

void list_all_accounts(const AdminOptions& options) {
  with_store(options.store, [](Session& session) {
    std::vector<TextRow> rows;
    for (const Account& account : list_accounts(session))
      rows.push_back({account.login, account.name, std::string(to_string(account.role)),
                      account.active ? "" : "disabled"});
    print(aligned(rows));
  });
}

void password(const AdminOptions& options) {
  OpenStore store(options.store);
  set_password(store.session, store.database, options.target, new_password());
  print(worded("The password was changed.\n"));
}

template <bool active>
void switch_account(const AdminOptions& options) {
  with_store(options.store, [&](Session& session) { set_active(session, options.target, active); });
}

void audit(const AdminOptions& options) {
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

void give_verdict(const std::vector<Phrase>& problems) {
  if (!problems.empty()) throw Failure(in_turn(problems, "\npftlab: "));
  print(
      worded("Sound: the structure, the audit chain, every recording and every signed report.\n"));
}

void check_own_store(const AdminOptions& options) {
  const StoreAddress address = options.store.address();
  give_verdict(check_store(address));
  if (!address.simulated) note_damage(Settings::read(home_folder()).backup_folder, {});
}

/// Its messages name the backup, since the copy is gone when they are read.
std::vector<Phrase> problems_of(const WorkingCopy& copy, const std::string& backup) {
  std::vector<Phrase> problems = check_store(copy.address());
  for (Phrase& problem : problems) problem = phrase("{}: {}", backup, problem.without_asides());
  return problems;
}

void verify_backup(const AdminOptions& options) {
  give_verdict(problems_of(WorkingCopy(options.target, options.store.address().simulated,
                                       std::filesystem::temp_directory_path()),
                           options.target));
}

void mend(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  const std::filesystem::path folder = store.settings().backup_folder;
  if (options.accepted > 0)
    accept_study(store.session, static_cast<int>(options.accepted), options.reason);
  std::vector<std::filesystem::path> backups;
  if (!options.target.empty()) {
    if (!std::filesystem::is_regular_file(options.target))
      throw InputError(options.target, 0, "there is no such file");
    backups = files_of_backup(options.target);
  }
  const Mending mending = mend_store(store.session, store.database,
                                     backups.empty() ? latest_backups_first(folder) : backups);
  for (const Phrase& line : mending.mended) print(worded("Mended this fault: {}\n", line));
  if (!store.session.simulated()) note_damage(folder, mending.left);
  if (!mending.left.empty()) {
    std::vector<Phrase> left = words_of(mending.left);
    for (Phrase& fault : left) fault = phrase("no backup mends this: {}", fault);
    give_verdict(left);
  }
  print(worded("The store is sound.\n"));
}

void backup(const AdminOptions& options) {
  OpenStore store(options.store);
  note_maintenance(store.session, "backup to " + options.target);
  for (const Damage& damage : back_up(store.database, options.target))
    notify(
        phrase("the store is damaged, and so is its copy: {}; see 'pftlab db mend'", damage.what));
  print(worded("The verified backup is in {}\n", options.target));
}

/// The store itself may be past signing in to, so the backup's own accounts decide.
void restore_backup(const AdminOptions& options) {
  const StoreAddress target = options.store.address();
  const WorkingCopy copy(options.target, target.simulated, target.file.parent_path());
  const std::vector<Phrase> problems = problems_of(copy, options.target);
  for (const Phrase& problem : problems) notify(problem);
  if (!problems.empty() && !options.with_damage)
    throw Failure(
        "the backup is not sound; try another, or add --with-damage and then run 'pftlab db mend'");
  const Phrase contents = contents_of(copy.address());
  {
    OpenStore source(options.store, copy.address());
    note_maintenance(source.session, "restored from " + options.target);
  }
  const std::filesystem::path aside = copy.put_in_place_of(target);
  print(worded("Restored. The store now holds {}.\n", contents));
  if (!aside.empty())
    print(worded("What was there held {}. It is kept in {}\n",
                 contents_of({aside, target.simulated}), aside.string()));
}

void move_to_server(const AdminOptions& options) {
  const StoreAddress from = options.store.address();
  if (!from.postgres.empty() || from.simulated)
    throw InputError("only a real lab that is still in SQLite can be moved");
  OpenStore store(options.store);
  note_maintenance(store.session, "moved to PostgreSQL");
  const StoreAddress to{from.file, false, options.target};
  Database server(to);
  store.database.copy_into(server);
  give_verdict(check_store(to));
  print(
      worded("The lab was copied. Now put this in settings.toml at every "
             "station:\n\n[store]\npostgres = \"{}\"\n",
             options.target));
}

void sync(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  if (!store.report_catching_up()) throw Failure("some trials still wait");
  if (!store.back_up_daily()) throw Failure("the trials are stored, but there is no new backup");
}

void confirm_clock(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  store.session.confirm_clock();
  print(worded("The clock is taken as right: {}.\n", store.session.now().local()));
}

void add_to(Command group, const char* name, const char* summary,
            void (*action)(const AdminOptions&), const char* argument = nullptr,
            const char* help = "") {
  Command command = group.add(name, summary);
  AdminOptions& options = command.runs(action);
  if (argument != nullptr) command.option(argument, "", options.target, help);
  if (action == add_one_account)
    command.option("--name!", "NAME", options.name, "As reports will show it")
        .option("--role!", "ROLE", options.role,
                "technician, physician, engineer or administrator");
  if (action == audit)
    command.option("--last", "N", options.count, "How many entries; 100 by default");
  if (action == restore_backup)
    command.flag("--with-damage", options.with_damage, "Even if some of its records are damaged");
  if (action == mend)
    command
        .option("--accept", "STUDY", options.accepted,
                "Take this study as it now stands, and flag it, where no backup has it")
        .option("--reason", "TEXT", options.reason, "Why it is accepted");
  options.store.declare(command);
}

}  // namespace

void declare_admin(Command program) {
  Command accounts = program.group("account", "Who may sign in");
  add_to(accounts, "add", "Add an account; the first must be an administrator", add_one_account,
         "LOGIN!");
  add_to(accounts, "list", "List the accounts", list_all_accounts);
  add_to(accounts, "password", "Change a password", password, "LOGIN!");
  add_to(accounts, "disable", "Shut an account out", switch_account<false>, "LOGIN!");
  add_to(accounts, "enable", "Let it in again", switch_account<true>, "LOGIN!");
  add_to(program, "audit", "Show who viewed, changed, signed and exported what", audit, "SUBJECT",
         "Such as 'study 12' or 'patient A100'");

  Command database = program.group("db", "Check, back up and move the records");
  add_to(database, "check", "Check the store; needs no sign-in, and shows no record",
         check_own_store);
  add_to(database, "mend", "Take what is damaged from a backup", mend, "FILE",
         "The backup; by default the regular ones");
  add_to(database, "backup", "Copy the store, while it is in use, to one verified file", backup,
         "FILE!");
  add_to(database, "verify", "Check a backup", verify_backup, "FILE!");
  add_to(database, "restore", "Put a backup in the store's place", restore_backup, "FILE!");
  add_to(database, "move", "Copy the lab from SQLite to an empty PostgreSQL database",
         move_to_server, "CONNECTION!", "Such as 'host=server dbname=pftlab user=pftlab'");
  add_to(database, "confirm-clock",
         "Say that the clock is right, although it is behind the records", confirm_clock);
  add_to(database, "sync", "Store the trials that wait in the spool, and back up if that is due",
         sync);
}

}  // namespace pftlab
