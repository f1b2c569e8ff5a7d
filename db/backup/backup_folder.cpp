#include "db/backup/backup_folder.hpp"
#include <fmt/core.h>
#include <QDateTime>
#include <QRegularExpression>
#include "db/backup/backup_files.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using std::filesystem::path;

constexpr std::size_t kBackupsKept = 14;
constexpr std::chrono::minutes kClocksDiffer{10};

std::string name_time(Moment time) { return joined(split(to_string(time), ":"), ""); }

Moment time_in_name(const QString& text) {
  QString iso = text;
  const QDateTime time = QDateTime::fromString(iso.insert(15, ':').insert(13, ':'), Qt::ISODate);
  return Moment(Moment::duration(time.toMSecsSinceEpoch()));
}

}  // namespace

std::vector<BackupChain> backup_chains(const path& folder) {
  static const QRegularExpression pattern(
      R"(^daily-([-\d]{10}T\d{6}Z)(?:\.sqlite|\+(\d{3})-([-\d]{10}T\d{6}Z)\.changes)$)");
  std::map<QString, std::map<std::size_t, Backup>, std::greater<>> found;
  std::error_code absent;
  for (const path& file : std::filesystem::directory_iterator(folder, absent)) {
    const QRegularExpressionMatch name = pattern.match(QString::fromStdString(file.filename()));
    const std::size_t place = name.captured(2).toUInt();
    if (name.hasMatch())
      found[name.captured(1)][place] = {file, time_in_name(name.captured(place == 0 ? 1 : 3))};
  }
  std::vector<BackupChain> chains;
  for (auto& [start, files] : found) {
    BackupChain chain;
    while (files.contains(chain.size())) chain.push_back(files[chain.size()]);
    if (!chain.empty()) chains.push_back(std::move(chain));
  }
  return chains;
}

std::vector<path> files_of_backup(const path& backup) {
  if (backup.extension() != ".changes") return {backup};
  for (const BackupChain& chain : backup_chains(std::filesystem::absolute(backup).parent_path())) {
    std::vector<path> files;
    for (const Backup& one : chain) {
      if (files.emplace_back(one.path).filename() == backup.filename()) return files;
    }
  }
  throw InputError(
      backup, 0,
      "holds only changes, and needs the whole backup and all earlier changes in the same folder");
}

std::vector<std::filesystem::path> latest_backups_first(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const BackupChain& chain : backup_chains(folder)) {
    std::transform(chain.rbegin(), chain.rend(), std::back_inserter(files),
                   [](const Backup& one) { return one.path; });
  }
  return files;
}

std::optional<StoreState> end_of(const BackupChain& chain, Database& store, Moment now) {
  if (std::ranges::max(chain, {}, &Backup::time).time > now + kClocksDiffer) return std::nullopt;
  StoreState progress;
  try {
    progress = StoreState::in_backup(chain.back().path, store.address().simulated);
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return progress.leads_to(store) ? std::optional(progress) : std::nullopt;
}

BackupChain latest_chain_of(Database& store, const path& folder, Moment now) {
  for (const BackupChain& chain : backup_chains(folder)) {
    if (end_of(chain, store, now)) return chain;
  }
  return {};
}

path next_backup(const BackupChain& chain, const path& folder, Moment now) {
  if (!chain.empty())
    return folder / fmt::format("{}+{:03}-{}.changes", chain.front().path.stem().string(),
                                chain.size(), name_time(now));
  const auto name = [&] { return folder / ("daily-" + name_time(now) + ".sqlite"); };
  while (std::filesystem::exists(name())) now += std::chrono::seconds(1);
  return name();
}

std::size_t files_named_after(const BackupChain& chain, const path& folder) {
  std::error_code absent;
  return std::ranges::count_if(
      std::filesystem::directory_iterator(folder, absent), [&](const path& file) {
        return file.filename().string().starts_with(chain.front().path.stem().string());
      });
}

void remove_old_chains(const path& folder, Database& store, Moment now) {
  std::size_t chains = 0;
  std::size_t backups = 0;
  for (const BackupChain& chain : backup_chains(folder)) {
    // Another store's, or what a restore has left behind, is for the administrator to remove.
    if (!end_of(chain, store, now)) continue;
    if (++chains > 2 && backups >= kBackupsKept)
      std::for_each(chain.rbegin(), chain.rend(),
                    [](const Backup& one) { std::filesystem::remove(one.path); });
    backups += chain.size();
  }
}

}  // namespace pftlab
