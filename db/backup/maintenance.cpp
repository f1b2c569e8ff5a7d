#include "db/backup/maintenance.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <set>

#include "models/words/text.hpp"

namespace pftlab {

WorkingCopy::WorkingCopy(const std::filesystem::path& backup, bool simulated,
                         const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const std::vector<fs::path> files = files_of_backup(backup);
  std::error_code absent;
  if (!fs::is_regular_file(files[0], absent) || fs::is_empty(files[0], absent))
    throw Failure(phrase("{} is missing or empty", files[0].string()));
  fs::create_directories(fs::absolute(folder / ""));
  folder_ = std::make_unique<QTemporaryDir>(
      QString::fromStdString(fs::absolute(folder / "working-copy")));
  if (!folder_->isValid())
    throw Failure(folder.string() + ": " + folder_->errorString().toStdString());
  address_ = {folder_->filePath("copy.sqlite").toStdString(), simulated};
  fs::copy_file(files[0], address_.file);
  fs::permissions(address_.file, fs::perms::owner_read | fs::perms::owner_write);
  if (files.size() == 1) return;
  // The changes have the tables of their own day, so the migration comes after them.
  Database copy(address_, migrations().first(Database(address_, Database::ReadOnly()).version()));
  for (const fs::path& changes : std::span(files).subspan(1)) apply_changes(changes, copy);
}

std::filesystem::path WorkingCopy::put_in_place_of(const StoreAddress& target) const {
  namespace fs = std::filesystem;
  if (!target.postgres.empty()) {
    Database server(target);
    Database(address_).copy_into(server);
    return {};
  }
  const std::string now =
      joined(split(to_string(system_time()), ":"), "") + "-" + new_uuid().substr(0, 4);
  fs::path aside = fs::exists(target.file) ? target.file.string() + ".replaced-" + now : "";
  const int file = open(address_.file.c_str(), O_RDONLY | O_CLOEXEC);
  fsync(file);
  close(file);
  for (const char* part : {"", "-journal"}) {
    if (fs::exists(target.file.string() + part))
      fs::rename(target.file.string() + part, target.file.string() + ".replaced-" + now + part);
  }
  fs::rename(address_.file, target.file);
  return aside;
}

Phrase contents_of(const StoreAddress& address) {
  try {
    Database database(address, Database::ReadOnly());
    const int count = database.query("SELECT COUNT(*) FROM studies").at(0).whole(0);
    return phrase(count == 1 ? "{} study, with work up to {}" : "{} studies, with work up to {}",
                  count, read_audit(database, "", 1).at(0).stamp.local());
  } catch (const std::exception&) {
    return "records that cannot be read";
  }
}

std::filesystem::path restore(const std::filesystem::path& backup, const StoreAddress& target) {
  const WorkingCopy copy(backup, target.simulated, target.file.parent_path());
  if (const auto problems = check_store(copy.address()); !problems.empty())
    throw Failure(phrase("the backup is not sound: {}", in_turn(problems, "; ")));
  return copy.put_in_place_of(target);
}

void share_quality_records(Database& station, Database& shared) {
  for (const std::string table : {"checks", "logbook"}) {
    std::set<std::string> sent;
    shared.each_row("SELECT id FROM " + table, {}, [&](DbRow& row) { sent.insert(row.text(0)); });
    for (const DbRow& key : station.query("SELECT id FROM " + table)) {
      if (sent.contains(key.text(0))) continue;
      const DbRow row =
          station.query("SELECT * FROM " + table + " WHERE id = ?", {key.text(0)}).at(0);
      shared.query(insertion("INSERT", table, row.size()) + " ON CONFLICT DO NOTHING",
                   {row.begin(), row.end()});
    }
  }
}

}  // namespace pftlab
