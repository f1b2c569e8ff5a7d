#pragma once

#include <QTemporaryDir>
#include <filesystem>
#include <optional>
#include "db/store/files/file_lock.hpp"

namespace pftlab {

/// A private folder beside the store, for a copy of it that is not encrypted. It is removed
/// afterwards, or by `clear_workbenches` if its program was killed.
class Workbench {
 public:
  explicit Workbench(const std::filesystem::path& home);
  std::filesystem::path operator/(const std::string& name) const;

 private:
  std::optional<FileLock> lock_;
  QTemporaryDir folder_;
};

void clear_workbenches(const std::filesystem::path& home);

}  // namespace pftlab
