#pragma once

#include "apps/cli/terminal/command.hpp"
#include "apps/services/station/records.hpp"

namespace pftlab {

/// Which records a command uses, and who asks.
struct StoreOptions {
  std::string user;
  bool use_virtual = false;

  void declare(Command& command);
  /// Empty if no one is named.
  std::string login() const;
  /// From `[store]` in settings.toml.
  StoreAddress address() const;
};

/// A signed-in connection. It first stores any trials that wait in the spool.
struct OpenStore : Records {
  explicit OpenStore(const StoreOptions& options);
  OpenStore(const StoreOptions& options, const StoreAddress& address);

  /// Catches up, and says what happened. Returns whether all went.
  bool report_catching_up();
  /// After the command's own work, so that a failure here never hides that.
  /// Returns false if it failed.
  bool back_up_daily(bool with_proof = false);
};

/// Runs `work` signed in, and then the daily backup if it is due.
void with_records(const StoreOptions& options, const std::function<void(Records&)>& work);
void with_store(const StoreOptions& options, const std::function<void(Session&)>& work);

/// Sends what is due, and says what happened. Returns whether all of that went.
bool report_sending(Records& records);

/// The next line of standard input, without the blanks around it.
std::string read_line(const Phrase& prompt);
/// From the terminal without echo, or else the next line of standard input.
std::string read_password(const Phrase& prompt);

}  // namespace pftlab
