#pragma once

#include <functional>
#include "db/store/database.hpp"
#include "db/store/files/workbench.hpp"
#include "db/store/keys/encrypted_file.hpp"

namespace pftlab {

/// Gives the key from these slots, or throws. It is asked only if the home folder has none that
/// fits.
using Unlock = std::function<LabKey(const std::vector<KeySlot>&)>;

/// A backup put together as one store on a workbench in `home`. Signing in and migrating both
/// write, and the backup itself is only read.
class WorkingCopy {
 public:
  WorkingCopy(const std::filesystem::path& backup, bool simulated,
              const std::filesystem::path& home, const Unlock& unlock = {});

  const StoreAddress& address() const { return address_; }
  const Enclosures& enclosures() const { return enclosures_; }

 private:
  Workbench bench_;
  StoreAddress address_;
  Enclosures enclosures_;
};

/// One file of a backup, as SQLite can read it: itself if it is from before they were encrypted.
std::filesystem::path readable(const std::filesystem::path& file, const std::vector<LabKey>& keys,
                               const Workbench& bench);

}  // namespace pftlab
