#pragma once

#include "db/backup/store_check.hpp"

namespace pftlab {

/// One day's backup: a whole one, or the changes since the one before it.
struct Backup {
  std::filesystem::path path;
  Moment time;
};

/// A whole backup, and the changes that follow it without a gap.
using BackupChain = std::vector<Backup>;

/// The regular backups in a folder, the latest chain first.
std::vector<BackupChain> backup_chains(const std::filesystem::path& folder);

/// Every file of those chains.
std::vector<std::filesystem::path> latest_backups_first(const std::filesystem::path& folder);

/// The files that make up this backup, the whole one first. Throws InputError if one is missing.
std::vector<std::filesystem::path> files_of_backup(const std::filesystem::path& backup);

struct BackupStatus {
  std::optional<Moment> latest;
  std::vector<Damage> damage;  ///< In the store, as the backups have found it.
};

/// A backup of another store does not count, nor does one that a wrong clock has dated ahead.
BackupStatus backup_status(Database& database, const std::filesystem::path& folder, Moment now);

/// Adds a backup if the latest is older than `every`, and then returns what is damaged in the
/// store. Every thirtieth is whole. The others also check 100 old studies each, in turn.
std::optional<std::vector<Damage>> back_up_if_due(Database& database,
                                                  const std::filesystem::path& folder,
                                                  std::chrono::hours every, Moment now,
                                                  const std::stop_token& stop = {});

/// Keeps what a check or a mending has left, in place of what was known.
void note_damage(const std::filesystem::path& folder, const std::vector<Damage>& damage);

}  // namespace pftlab
