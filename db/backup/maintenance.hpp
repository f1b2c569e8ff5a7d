#pragma once

#include <QTemporaryDir>
#include "db/backup/backup_files.hpp"
#include "db/backup/backup_folder.hpp"

namespace pftlab {

/// A backup put together as one store in `folder`, which is removed again. Signing in and migrating
/// both write, and the backup itself is only read.
class WorkingCopy {
 public:
  WorkingCopy(const std::filesystem::path& backup, bool simulated,
              const std::filesystem::path& folder);

  const StoreAddress& address() const { return address_; }

  /// An SQLite file that is at `target` is renamed, never removed, and its new name is returned; a
  /// PostgreSQL database must be empty. No one may have the copy open.
  std::filesystem::path put_in_place_of(const StoreAddress& target) const;

 private:
  std::unique_ptr<QTemporaryDir> folder_;
  StoreAddress address_;
};

/// Fills `target` from a backup that is sound throughout.
std::filesystem::path restore(const std::filesystem::path& backup, const StoreAddress& target);

/// Copies the checks and logbook entries that the shared store does not have yet.
void share_quality_records(Database& station, Database& shared);

/// Such as "12 studies, with work up to 2024-05-02 14:30 +02:00". It only reads.
Phrase contents_of(const StoreAddress& address);

}  // namespace pftlab
