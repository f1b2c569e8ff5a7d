#include "daq/recording/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "daq/recording/text/limits.hpp"
#include "models/words/errors.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void write_and_sync(const fs::path& path, std::string_view bytes, const fs::path& shown_as) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(
      descriptor < 0 ? nullptr : fdopen(descriptor, "wb"), std::fclose);
  if (!file)
    throw InputError(shown_as, 0,
                     phrase("cannot be written: {}", std::generic_category().message(errno)));
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
                       std::fflush(file.get()) == 0;
  // Pipes and terminals cannot be synced.
  if (!written || (fsync(fileno(file.get())) != 0 && errno != EINVAL))
    throw std::system_error(errno, std::generic_category(), shown_as);
}

/// A file keeps who may read it. A new one is private, unless its folder is set to hand its group
/// on.
fs::perms permissions_for(const fs::path& target) {
  using enum fs::perms;
  std::error_code absent;
  if (const fs::file_status old = fs::status(target, absent); fs::exists(old))
    return old.permissions();
  const bool is_shared = (fs::status(target.parent_path(), absent).permissions() & set_gid) != none;
  return owner_read | owner_write | (is_shared ? group_read : none);
}

void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

fs::path installation_folder() {
  return fs::read_symlink("/proc/self/exe").parent_path().parent_path();
}

fs::path home_folder() {
  if (const std::string home = environment("PFTLAB_HOME"); !home.empty()) return home;
  if (const std::string data = environment("XDG_DATA_HOME"); !data.empty())
    return fs::path(data) / "pftlab";
  return fs::path(environment("HOME")) / ".local/share/pftlab";
}

void write_whole_file(const fs::path& path, std::string_view bytes) {
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
    return write_and_sync(path, bytes, path);
  const fs::path target = fs::weakly_canonical(fs::absolute(path));
  fs::create_directories(target.parent_path(), ignored);
  const fs::path draft = fmt::format("{}.{}.part", target.string(), getpid());
  try {
    write_and_sync(draft, bytes, path);
    fs::permissions(draft, permissions_for(target), ignored);
    fs::rename(draft, target);
  } catch (...) {
    fs::remove(draft, ignored);
    throw;
  }
  sync_folder(target.parent_path());
}

std::string read_whole_file(const fs::path& path, std::size_t most_bytes) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  std::string bytes(most_bytes + 1, '\0');
  if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0)
    throw InputError(path, 0, phrase("cannot be read: {}", std::generic_category().message(errno)));
  if (bytes.size() > most_bytes) throw too_large(path, most_bytes);
  bytes.shrink_to_fit();
  return bytes;
}

bool rename_unless_taken(const fs::path& from, const fs::path& to) {
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return true;
  // Some network file systems do not know that flag.
  if (fs::exists(to)) return false;
  fs::rename(from, to);
  return true;
}

Phrase system_problem(int error_number) {
  switch (error_number) {
    case ENOENT: return "No such file or directory";
    case EACCES: return "Permission denied";
    case ENOSPC: return "No space left on device";
    default: return Phrase::verbatim(std::generic_category().message(error_number));
  }
}

}  // namespace pftlab
