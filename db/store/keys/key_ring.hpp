#pragma once

#include <filesystem>
#include <vector>
#include "db/store/database.hpp"
#include "db/store/keys/lab_key.hpp"

namespace pftlab {

/// This computer does not have the key of the store or the backup.
class KeyIsMissing : public InputError {
  using InputError::InputError;
};

/// The file beside a store that holds its key, and those of the stores that it replaced.
class KeyRing {
 public:
  explicit KeyRing(const StoreAddress& address);

  const std::filesystem::path& file() const { return file_; }
  /// The latest first.
  std::vector<LabKey> keys() const;
  void add(const LabKey& key) const;

  /// The key for an upgrade, made if need be. It joins the ring when the upgrade is complete.
  LabKey offer() const;
  std::optional<LabKey> offered() const;

 private:
  std::filesystem::path file_;
};

/// Those of every ring in a folder.
std::vector<LabKey> keys_in(const std::filesystem::path& home);

}  // namespace pftlab
