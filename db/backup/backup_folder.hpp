#pragma once

#include "db/backup/backup_files.hpp"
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

/// How far the store had come at the chain's end. Nothing if the chain is not this store's past, or
/// a wrong clock has dated it ahead.
std::optional<StoreState> end_of(const BackupChain& chain, Database& store, Moment now);
/// The latest for which that is known. Empty if there is none.
BackupChain latest_chain_of(Database& store, const std::filesystem::path& folder, Moment now);

/// The name for the one that follows `chain`, or for a whole one if that is empty.
std::filesystem::path next_backup(const BackupChain& chain, const std::filesystem::path& folder,
                                  Moment now);
/// How many files in the folder belong to the chain, be they before a gap or after it.
std::size_t files_named_after(const BackupChain& chain, const std::filesystem::path& folder);
void remove_old_chains(const std::filesystem::path& folder, Database& store, Moment now);

}  // namespace pftlab
