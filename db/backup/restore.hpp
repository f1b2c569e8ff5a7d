#pragma once

#include "db/backup/working_copy.hpp"

namespace pftlab {

struct Restored {
  std::filesystem::path replaced;  ///< An encrypted copy of the SQLite file that was there.
  Phrase replaced_contents;
  std::vector<Phrase> carried_over;
};

/// A PostgreSQL database must be empty. No one may have the copy open. What must outlast a restore
/// is taken from the store that is replaced, and from the `later` backups.
Restored put_in_place(const WorkingCopy& copy, const StoreAddress& target,
                      const std::vector<std::filesystem::path>& later = {});

/// Fills `target` from a backup that is sound throughout.
Restored restore(const std::filesystem::path& backup, const StoreAddress& target,
                 const Unlock& unlock = {});

/// Such as "12 studies, with work up to 2024-05-02 14:30 +02:00". It only reads.
Phrase contents_of(const StoreAddress& address);

}  // namespace pftlab
