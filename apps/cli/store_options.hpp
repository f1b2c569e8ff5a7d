#pragma once

#include "apps/cli/command.hpp"
#include "apps/report/report.hpp"
#include "db/session.hpp"

namespace pftlab {

/// Which records a command uses, and who asks.
struct StoreOptions {
  std::string user;
  bool use_virtual = false;

  void declare(Command& command);
  /// From `[store]` in settings.toml.
  StoreAddress address() const;
  std::filesystem::path spool_folder() const;
  /// Whether anyone has set up accounts, or a server.
  bool is_set_up() const;
};

/// A signed-in connection. It first stores any trials that wait in the spool.
struct OpenStore {
  explicit OpenStore(const StoreOptions& options);
  OpenStore(const StoreOptions& options, const StoreAddress& address);

  /// Stores waiting trials, and shares the station's checks with a server. Returns whether all
  /// went.
  bool catch_up();
  /// After the command's own work, so that a failure here never hides that.
  void back_up_daily();

  StoreOptions chosen;
  Database database;
  Session session;
};

/// Runs `work` signed in, and then the daily backup if it is due.
void with_store(const StoreOptions& options, const std::function<void(Session&)>& work);

/// From the terminal without echo, or else the next line of standard input.
std::string read_password(const std::string& prompt);

/// From `[report]` in settings.toml.
Letterhead lab_letterhead();

}  // namespace pftlab
