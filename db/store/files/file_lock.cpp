#include "db/store/files/file_lock.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <system_error>

namespace pftlab {
FileLock::FileLock(const std::filesystem::path& path)
    : file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)) {
  if (file_ < 0) throw std::system_error(errno, std::generic_category(), path);
  struct flock whole {
    .l_type = F_WRLCK
  };
  is_ours_ = fcntl(file_, F_OFD_SETLK, &whole) == 0;
}

FileLock::~FileLock() { close(file_); }

bool FileLock::is_held(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  struct flock whole {
    .l_type = F_WRLCK
  };
  const bool is_locked = fcntl(file, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
  close(file);
  return is_locked;
}

}  // namespace pftlab
