#pragma once

#include <filesystem>

namespace pftlab {

/// Held while it lives. The system frees it when its program is killed.
class FileLock {
 public:
  /// Does not wait. Throws if the file cannot be made.
  explicit FileLock(const std::filesystem::path& path);
  ~FileLock();
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

  bool is_ours() const { return is_ours_; }
  static bool is_held(const std::filesystem::path& path);

 private:
  int file_;
  bool is_ours_ = false;
};

}  // namespace pftlab
