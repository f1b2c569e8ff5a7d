#pragma once

#include "db/backup/backup_folder.hpp"
#include "db/backup/backup_notes.hpp"

namespace pftlab {

/// Every backup is made in `local`, and then copied `elsewhere`.
struct BackupPlaces {
  std::filesystem::path local;
  std::filesystem::path elsewhere{};  ///< Empty if none is set.

  /// The regular backups of both, the latest first.
  std::vector<std::filesystem::path> files() const;
};

struct BackupOutcome {
  std::filesystem::path made;  ///< Empty if none was due.
  std::vector<Damage> damage;  ///< In the store.
  std::vector<Phrase> notices;
};

/// Adds a backup if the latest is older than `every`, or is known not to restore. It is whole if
/// the chain is long or damaged. The others also check 100 old studies each, in turn.
BackupOutcome back_up_if_due(Database& database, const BackupPlaces& places,
                             std::chrono::seconds every, Moment now,
                             const std::stop_token& stop = {});

/// Copies what `elsewhere` lacks. Returns why it cannot.
Phrase catch_up_elsewhere(Database& database, const BackupPlaces& places, Moment now);

/// Restores the latest backup on a workbench and checks it all, once a day. Returns any fault.
Phrase prove_if_due(Database& database, const BackupPlaces& places, Moment now,
                    const std::stop_token& stop = {});

struct BackupStatus {
  std::optional<Moment> latest;
  std::vector<Damage> damage;  ///< In the store, as the backups have found it.
  std::optional<Moment> proved;
  Phrase fault;       ///< Why the latest would not restore.
  Phrase not_copied;  ///< Why it is not on another disk.
  bool has_recovery_code = false;
};

/// It reads the latest chain through.
BackupStatus backup_status(Database& database, const BackupPlaces& places, Moment now);

}  // namespace pftlab
