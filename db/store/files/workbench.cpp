#include "db/store/files/workbench.hpp"

#include "models/words/errors.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr const char* kWorkbench = "working-copy";

QString prepared(const fs::path& home) {
  fs::create_directories(fs::absolute(home / ""));
  clear_workbenches(home);
  return QString::fromStdString(fs::absolute(home / kWorkbench));
}

bool is_left_over(const fs::path& entry) {
  const std::string name = entry.filename();
  if (name.find(".sqlite.version-") != std::string::npos)
    return name.ends_with(".part") || name.ends_with(".part-journal");
  if (!name.starts_with(kWorkbench)) return false;
  std::error_code gone;
  if (fs::exists(entry / "lock", gone)) return !FileLock::is_held(entry / "lock");
  return fs::file_time_type::clock::now() - fs::last_write_time(entry, gone) >
         std::chrono::minutes(1);
}

}  // namespace

Workbench::Workbench(const fs::path& home) : folder_(prepared(home)) {
  if (!folder_.isValid())
    throw Failure(phrase("{}: {}", home.string(), folder_.errorString().toStdString()));
  // It gets its name once it is held, so that no one takes it for a left-over.
  lock_.emplace(*this / "lock.new");
  fs::rename(*this / "lock.new", *this / "lock");
}

fs::path Workbench::operator/(const std::string& name) const {
  return fs::path(folder_.path().toStdString()) / name;
}

void clear_workbenches(const fs::path& home) {
  std::error_code ignored;
  for (const fs::path& entry : fs::directory_iterator(fs::absolute(home / ""), ignored)) {
    if (is_left_over(entry)) fs::remove_all(entry, ignored);
  }
}

}  // namespace pftlab
