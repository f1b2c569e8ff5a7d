#include "db/backup/home_files.hpp"

#include <set>
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLargestHomeFile = 8 << 20;

bool goes_along(const fs::path& name) {
  static const std::set<fs::path> folders{"protocols", "profiles", "translations", "devices",
                                          "layouts"};
  static const std::set<fs::path> endings{".toml", ".pem", ".png", ".jpg", ".jpeg"};
  if (name.empty() || name.is_absolute() || name != name.lexically_normal()) return false;
  return name.has_parent_path() ? folders.contains(*name.begin())
                                : name == "phrases.txt" || endings.contains(name.extension());
}

}  // namespace

Enclosures home_files(const fs::path& home) {
  Enclosures files;
  const fs::path root = fs::absolute(home / "");
  for (fs::recursive_directory_iterator
           entry(root, fs::directory_options::follow_directory_symlink |
                           fs::directory_options::skip_permission_denied),
       end;
       entry != end; ++entry) {
    const fs::path name = entry->path().lexically_relative(root);
    std::error_code gone;
    if (!goes_along(name / "any")) entry.disable_recursion_pending();
    if (goes_along(name) && entry->is_regular_file(gone) &&
        entry->file_size(gone) <= kLargestHomeFile)
      files[name] = read_whole_file(*entry, kLargestHomeFile);
  }
  return files;
}

std::vector<std::string> put_back_home_files(const Enclosures& files, const fs::path& home) {
  std::vector<std::string> written;
  for (const auto& [name, bytes] : files) {
    if (!goes_along(name) || fs::exists(home / name)) continue;
    write_whole_file(home / name, bytes);
    written.push_back(name);
  }
  return written;
}

}  // namespace pftlab
