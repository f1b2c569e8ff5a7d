#include "db/backup/backup_folder.hpp"
#include <fmt/core.h>
#include <QDateTime>
#include <QLockFile>
#include <QRegularExpression>
#include <fstream>
#include <set>
#include "daq/recording/files.hpp"
#include "db/backup/backup_files.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using std::filesystem::path;

constexpr std::size_t kLongestChain = 30;
constexpr std::size_t kBackupsKept = 14;
constexpr std::size_t kCheckedEachTime = 100;
constexpr std::chrono::minutes kClocksDiffer{10};
constexpr const char* kDamageFile = "damage.txt";

std::string name_time(Moment time) { return joined(split(to_string(time), ":"), ""); }

Moment time_in_name(const QString& text) {
  QString iso = text;
  const QDateTime time = QDateTime::fromString(iso.insert(15, ':').insert(13, ':'), Qt::ISODate);
  return Moment(Moment::duration(time.toMSecsSinceEpoch()));
}

/// How far the store had come at the chain's end. Nothing if the chain is not this store's past.
std::optional<StoreState> end_of(const BackupChain& chain, Database& store, Moment now) {
  if (std::ranges::max(chain, {}, &Backup::time).time > now + kClocksDiffer) return std::nullopt;
  StoreState progress;
  try {
    Database last({chain.back().path, store.address().simulated}, Database::ReadOnly());
    progress = StoreState::of(last);
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return progress.leads_to(store) ? std::optional(progress) : std::nullopt;
}

bool can_be_extended(const BackupChain& chain, const Database& store) {
  try {
    return chain.size() < kLongestChain &&
           Database({chain.front().path, store.address().simulated}, Database::ReadOnly())
                   .version() == migrations().size();
  } catch (const std::exception&) {
    return false;
  }
}

std::vector<Damage> known_damage(const path& folder) {
  std::vector<Damage> damage;
  std::ifstream file(folder / kDamageFile);
  int study = 0;
  for (std::string line; file >> study >> std::ws && std::getline(file, line);)
    damage.push_back({Phrase::from_stored(line), study});
  return damage;
}

/// Those just copied, those known to be damaged, and the next of the old ones.
std::vector<Damage> check_some(Database& store, const path& folder, const std::vector<int>& copied,
                               Moment now, const std::stop_token& stop) {
  std::vector<Damage> damage;
  std::set<int> chosen(copied.begin(), copied.end());
  for (const Damage& one : known_damage(folder)) {
    if (one.study == 0)
      damage.push_back(one);
    else
      chosen.insert(one.study);
  }
  const std::vector<int> all = study_numbers(store);
  const auto day = static_cast<std::size_t>(
      std::chrono::floor<std::chrono::days>(now).time_since_epoch().count());
  for (std::size_t k = 0; k < std::min(kCheckedEachTime, all.size()); ++k)
    chosen.insert(all[(day * kCheckedEachTime + k) % all.size()]);
  std::ranges::move(damage_in(store, {chosen.begin(), chosen.end()}, stop),
                    std::back_inserter(damage));
  return damage;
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

BackupStatus backup_status(Database& database, const path& folder, Moment now) {
  BackupStatus status{std::nullopt, known_damage(folder)};
  for (const BackupChain& chain : backup_chains(folder)) {
    if (status.latest < chain.back().time && end_of(chain, database, now))
      status.latest = chain.back().time;
  }
  return status;
}

void note_damage(const path& folder, const std::vector<Damage>& damage) {
  std::string text;
  for (const Damage& one : damage)
    text += fmt::format("{} {}\n", one.study, joined(split(one.what.stored(), "\n"), " "));
  if (text.empty())
    std::filesystem::remove(folder / kDamageFile);
  else
    write_whole_file(folder / kDamageFile, text);
}

std::optional<std::vector<Damage>> back_up_if_due(Database& database, const path& folder,
                                                  std::chrono::hours every, Moment now,
                                                  const std::stop_token& stop) {
  std::filesystem::create_directories(folder);
  QLockFile lock(QString::fromStdString(folder / ".lock"));
  lock.setStaleLockTime(std::chrono::hours(6));
  if (!lock.tryLock() && lock.error() == QLockFile::LockFailedError) return std::nullopt;

  const std::vector<BackupChain> chains = backup_chains(folder);
  std::optional<StoreState> since;
  const auto ours = std::ranges::find_if(chains, [&](const BackupChain& chain) {
    return (since = end_of(chain, database, now)).has_value();
  });
  if (since && every.count() > 0 && ours->back().time > now - every) return std::nullopt;

  std::vector<Damage> damage;
  if (since && since->has_changes_listed_in(database) && can_be_extended(*ours, database)) {
    const path file =
        folder / fmt::format("{}+{:03}-{}.changes", ours->front().path.stem().string(),
                             ours->size(), name_time(now));
    damage = check_some(database, folder, back_up_changes(database, *since, file), now, stop);
  } else {
    Moment time = now;
    const auto name = [&] { return folder / ("daily-" + name_time(time) + ".sqlite"); };
    while (std::filesystem::exists(name())) time += std::chrono::seconds(1);
    damage = back_up(database, name(), stop);
    // An old backup may hold the only sound copy of what is damaged.
    if (damage.empty()) remove_old_chains(folder, database, now);
  }
  note_damage(folder, damage);
  return damage;
}

std::vector<std::filesystem::path> latest_backups_first(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const BackupChain& chain : backup_chains(folder)) {
    std::transform(chain.rbegin(), chain.rend(), std::back_inserter(files),
                   [](const Backup& one) { return one.path; });
  }
  return files;
}

}  // namespace pftlab
