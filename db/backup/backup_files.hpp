#pragma once

#include "db/backup/store_check.hpp"

namespace pftlab {

// A backup is an encrypted SQLite file with the store's tables. It is whole, or it holds only the
// rows that changed after another. Neither gets its name before it is verified, and none is
// overwritten.

/// How far a store had come, by its audit trail.
struct StoreState {
  qlonglong entries = 0;
  std::string head;

  static StoreState of(Database& database);
  /// When this backup was made. Throws if that cannot be read.
  static StoreState in_backup(const std::filesystem::path& backup, bool simulated);
  /// Whether `store` went through this very state. One that was restored to an earlier one did not.
  bool leads_to(Database& store) const;
  /// Whether `store` can tell all that changed since. After a restore it cannot.
  bool has_changes_listed_in(Database& store) const;
};

/// Copies a store in use, a few rows at a time, so that no one waits for it. What is damaged in the
/// store is copied as far as it can be read, and returned.
std::vector<Damage> back_up(Database& database, const std::filesystem::path& path,
                            const std::stop_token& stop = {});

/// Returns the numbers of the studies that it holds.
std::vector<int> back_up_changes(Database& database, const StoreState& since,
                                 const std::filesystem::path& path);

/// Brings a copy of the backup before it up to date.
void apply_changes(const std::filesystem::path& changes, Database& copy);

}  // namespace pftlab
