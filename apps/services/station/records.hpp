#pragma once

#include "apps/services/station/settings.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/quality_store.hpp"

namespace pftlab {

/// A signed-in connection to a lab's store, with the chores that come with it.
struct Records {
  using SignIn = std::function<Session(Database&)>;
  Records(std::filesystem::path lab_folder, const StoreAddress& address, const SignIn& sign_in);

  Settings settings() const { return Settings::read(folder); }
  std::filesystem::path spool_folder() const;

  /// Stores the trials that wait in the spool, shares the station's checks with a server, and flags
  /// the studies that they put in doubt.
  Delivery catch_up();

  /// Queues a real report for every destination. `pages` as in ReportOptions.
  void sign(Seen seen, const std::string& amendment, const std::vector<std::string>& pages,
            bool knows_doubt = false);
  /// The latest signed PDF while it stands, or else a preliminary one. With a `layout`, a signed
  /// study gives an extract in that.
  std::string report(const StoredStudy& stored, const std::vector<std::string>& pages,
                     const std::string& layout = "");

  std::filesystem::path folder;
  Database database;
  Session session;
};

/// Whether anyone has set up accounts, or a server.
bool is_set_up(const StoreAddress& address);

/// The virtual lab has no schedule.
BackupOutcome back_up_by_schedule(Database& database, const Settings& settings,
                                  const std::stop_token& stop = {});

/// The same, with the daily trial of a restore. It takes longer, so it is not for every command.
BackupOutcome back_up_and_prove(Database& database, const Settings& settings,
                                const std::stop_token& stop = {});

}  // namespace pftlab
