#include "apps/cli/store_options.hpp"

#include <termios.h>
#include <unistd.h>

#include <iostream>

#include "apps/report/document.hpp"
#include "apps/station/lab_folder.hpp"
#include "apps/study/workflow.hpp"
#include "daq/files.hpp"
#include "daq/text/toml_file.hpp"
#include "db/accounts.hpp"
#include "db/maintenance.hpp"

namespace pftlab {
namespace {

TomlTable settings(std::string_view table, std::initializer_list<std::string_view> names) {
  const std::filesystem::path path = home_folder() / "settings.toml";
  const TomlTable all =
      std::filesystem::exists(path) ? TomlTable::open(path) : TomlTable::parse(path, "");
  all.allow_only({"store", "report", "schedule"});
  all.table(table).allow_only(names);
  return all.table(table);
}

TomlTable store_settings() {
  return settings("store", {"postgres", "backup_hours", "backup_folder"});
}

Session sign_in(Database& database, const StoreOptions& options) {
  if (!has_accounts(database))
    throw InputError(
        "there is no account yet; make the first with 'pftlab account add LOGIN --name NAME --role "
        "administrator'");
  const char* usual = std::getenv("PFTLAB_USER");
  const std::string login = options.user.empty() && usual != nullptr ? usual : options.user;
  if (login.empty()) throw InputError("say who you are, with --user LOGIN or PFTLAB_USER");
  return {database, login, read_password("Password for " + login)};
}

}  // namespace

void StoreOptions::declare(Command& command) {
  command.option("--user", "LOGIN", user, "Who you are; by default PFTLAB_USER")
      .flag("--virtual", use_virtual, "Use the virtual lab, which keeps its own records");
}

StoreAddress StoreOptions::address() const {
  start_headless_qt();
  return {store_file_in(home_folder(), use_virtual), use_virtual,
          use_virtual ? "" : store_settings().text("postgres").value_or("")};
}

std::filesystem::path StoreOptions::spool_folder() const {
  return spool_folder_in(home_folder(), use_virtual);
}

bool StoreOptions::is_set_up() const {
  const StoreAddress where = address();
  if (!where.postgres.empty()) return true;
  if (!std::filesystem::exists(where.file)) return false;
  Database database(where);
  return has_accounts(database);
}

OpenStore::OpenStore(const StoreOptions& options) : OpenStore(options, options.address()) {
  catch_up();
}

OpenStore::OpenStore(const StoreOptions& options, const StoreAddress& address)
    : chosen(options), database(address), session(sign_in(database, options)) {}

bool OpenStore::catch_up() {
  const Delivery delivery = may(session.account().role, Action::add_trial)
                                ? deliver_trials(session, chosen.spool_folder())
                                : Delivery();
  if (delivery.sent > 0) notify(std::to_string(delivery.sent) + " from the spool: stored.");
  for (const std::string& problem : delivery.problems) notify(problem);
  if (!database.is_sqlite() && delivery.problems.empty()) {
    Database station({database.address().file, false});
    share_quality_records(station, database);
  }
  return delivery.problems.empty();
}

void OpenStore::back_up_daily() {
  const TomlTable store = store_settings();
  const std::chrono::hours every(
      static_cast<long>(store.number("backup_hours", {0, 24 * 366}).value_or(24)));
  if (every.count() == 0 || chosen.use_virtual) return;
  try {
    back_up_if_due(database, store.text("backup_folder").value_or(home_folder() / "backups"), every,
                   system_time());
  } catch (const std::exception& problem) {
    notify(std::string("the daily backup failed: ") + problem.what());
  }
}

void with_store(const StoreOptions& options, const std::function<void(Session&)>& work) {
  OpenStore store(options);
  work(store.session);
  store.back_up_daily();
}

std::string read_password(const std::string& prompt) {
  termios usual{};
  const bool terminal = tcgetattr(STDIN_FILENO, &usual) == 0;
  if (terminal) {
    termios silent = usual;
    silent.c_lflag = (silent.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
    tcsetattr(STDIN_FILENO, TCSANOW, &silent);
    std::cerr << prompt << ": ";
  }
  std::string password;
  std::getline(std::cin, password);
  if (terminal) tcsetattr(STDIN_FILENO, TCSANOW, &usual);
  if (password.ends_with('\r')) password.pop_back();
  return password;
}

Letterhead lab_letterhead() {
  const TomlTable report = settings("report", {"lab", "logo", "letter", "cmh2o"});
  return {report.text("lab").value_or(""), report.text("logo").value_or(""), report.flag("letter"),
          report.flag("cmh2o")};
}

}  // namespace pftlab
