#include "apps/cli/terminal/store_options.hpp"

#include <termios.h>
#include <unistd.h>

#include <iostream>

#include "apps/services/exchange/sending.hpp"
#include "apps/services/report/document.hpp"
#include "daq/recording/files.hpp"
#include "db/store/access/accounts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

Session sign_in(Database& database, const StoreOptions& options) {
  if (!has_accounts(database))
    throw InputError(
        "there is no account yet; make the first with 'pftlab account add LOGIN --name NAME --role "
        "administrator'");
  const std::string login = options.login();
  if (login.empty()) throw InputError("say who you are, with --user LOGIN or PFTLAB_USER");
  return {database, login, read_password(phrase("Password for {}", login))};
}

}  // namespace

void StoreOptions::declare(Command& command) {
  command.option("--user", "LOGIN", user, "Who you are; by default PFTLAB_USER")
      .flag("--virtual", use_virtual, "Use the virtual lab, which keeps its own records");
}

std::string StoreOptions::login() const {
  return user.empty() ? qEnvironmentVariable("PFTLAB_USER").toStdString() : user;
}

StoreAddress StoreOptions::address() const {
  start_headless_qt();
  return store_address(home_folder(), use_virtual);
}

OpenStore::OpenStore(const StoreOptions& options) : OpenStore(options, options.address()) {
  report_catching_up();
}

OpenStore::OpenStore(const StoreOptions& options, const StoreAddress& address)
    : Records(home_folder(), address, [&](Database& opened) { return sign_in(opened, options); }) {}

bool OpenStore::report_catching_up() {
  const Delivery delivery = catch_up();
  if (delivery.sent > 0) notify(phrase("{} from the spool: stored.", delivery.sent));
  std::ranges::for_each(delivery.notices, notify);
  std::ranges::for_each(delivery.problems, notify);
  return delivery.problems.empty();
}

bool OpenStore::back_up_daily(bool with_proof) {
  try {
    const BackupOutcome outcome = with_proof ? back_up_and_prove(database, settings())
                                             : back_up_by_schedule(database, settings());
    std::ranges::for_each(outcome.notices, notify);
    for (const Damage& damage : outcome.damage)
      notify(phrase("the backup is made, but the store is damaged: {}; see 'pftlab db mend'",
                    damage.what));
  } catch (const std::exception& problem) {
    notify(phrase("the daily backup failed: {}", words_of(problem)));
    return false;
  }
  return true;
}

void with_records(const StoreOptions& options, const std::function<void(Records&)>& work) {
  OpenStore store(options);
  work(store);
  store.back_up_daily();
}

void with_store(const StoreOptions& options, const std::function<void(Session&)>& work) {
  with_records(options, [&](Records& records) { work(records.session); });
}

bool report_sending(Records& records) {
  bool all_went = true;
  for (const Letter& letter :
       send_due(records.session, records.database, records.settings().exchange)) {
    const Phrase line = phrase("Study {} to {}: {}", letter.study, letter.destination,
                               Phrase(to_string(letter.state)));
    if (letter.problem.empty())
      print(worded("{}.\n", line));
    else
      notify(phrase("{}: {}", line, letter.problem));
    all_went = all_went && letter.problem.empty();
  }
  return all_went;
}

std::string read_line(const Phrase& prompt) {
  std::cerr << worded(prompt) << ": ";
  std::string line;
  std::getline(std::cin, line);
  return std::string(trimmed(line));
}

std::string read_password(const Phrase& prompt) {
  termios usual{};
  const bool terminal = tcgetattr(STDIN_FILENO, &usual) == 0;
  if (terminal) {
    termios silent = usual;
    silent.c_lflag = (silent.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
    tcsetattr(STDIN_FILENO, TCSANOW, &silent);
    std::cerr << worded(prompt) << ": ";
  }
  std::string password;
  std::getline(std::cin, password);
  if (terminal) tcsetattr(STDIN_FILENO, TCSANOW, &usual);
  if (password.ends_with('\r')) password.pop_back();
  return password;
}

}  // namespace pftlab
