#include "db/backup/schedule.hpp"

#include <sys/stat.h>
#include <set>
#include "db/backup/working_copy.hpp"
#include "db/store/files/file_lock.hpp"
#include "db/store/keys/store_key.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;
using std::filesystem::path;

constexpr std::size_t kLongestChain = 30;
constexpr std::size_t kCheckedEachTime = 100;
constexpr std::chrono::hours kBetweenProofs{20};
constexpr const char* kBackupLock = ".backing-up";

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

/// Why a restore from either place would fail. A newer backup that cannot be read counts too.
Phrase fault_of(const BackupChain& chain, Database& store, const BackupPlaces& places, Moment now) {
  try {
    for (const BackupChain& other : backup_chains(places.local)) {
      if (other.front().time > now) continue;
      if (!chain.empty() && other.front().time <= chain.front().time) break;
      StoreState::in_backup(other.back().path, store.address().simulated);
    }
    for (const Backup& one : chain) {
      if (is_encrypted(one.path)) require_intact(one.path);
      std::error_code unreachable;
      if (const path copy = places.elsewhere / one.path.filename();
          !places.elsewhere.empty() && fs::exists(copy, unreachable) && is_encrypted(one.path))
        require_intact(copy);
    }
  } catch (const Failure& problem) {
    return words_of(problem);
  }
  if (!chain.empty() && std::max(files_named_after(chain, places.local),
                                 files_named_after(chain, places.elsewhere)) > chain.size())
    return phrase("a backup that follows {} is missing", chain.back().path.string());
  return {};
}

bool can_be_extended(const BackupChain& chain, Database& store, const StoreState& since) {
  if (chain.size() >= kLongestChain || !since.has_changes_listed_in(store) ||
      !is_encrypted(chain.front().path))
    return false;
  const FileLabel label = read_label(chain.front().path);
  return label.version == migrations().size() && label.key_id == store.key().id();
}

/// A new code is of no use until a backup has it.
bool lacks_recovery_code(const path& backup, Database& store) {
  const auto code = find_slot(store, "");
  return code && (!is_encrypted(backup) || std::ranges::count(read_label(backup).key_slots,
                                                              code->locked, &KeySlot::locked) == 0);
}

/// The latest chain, and the backups that were made by hand.
std::vector<path> not_yet_elsewhere(Database& store, const BackupPlaces& places, Moment now) {
  std::vector<path> files;
  for (const Backup& one : latest_chain_of(store, places.local, now)) files.push_back(one.path);
  std::error_code absent;
  for (const path& file : fs::directory_iterator(places.local, absent)) {
    if (file.filename().string().starts_with("by-hand-")) files.push_back(file);
  }
  std::erase_if(files, [&](const path& file) {
    return fs::exists(places.elsewhere / file.filename(), absent) || !is_encrypted(file) ||
           read_label(file).key_id != store.key().id();
  });
  return files;
}

Phrase why_not_elsewhere(Database& store, const BackupPlaces& places, Moment now) {
  if (places.elsewhere.empty()) return "no backup folder on another disk is set";
  struct stat here {};
  struct stat there {};
  if (stat(places.elsewhere.c_str(), &there) != 0 || !not_yet_elsewhere(store, places, now).empty())
    return phrase("the latest backup has not reached {}", places.elsewhere.string());
  if (stat(places.local.c_str(), &here) == 0 && here.st_dev == there.st_dev)
    return phrase("{} is on the same disk as the records", places.elsewhere.string());
  return {};
}

void make_backup(Database& database, const BackupPlaces& places, const BackupChain& chain,
                 Moment now, const std::stop_token& stop, BackupOutcome& outcome) {
  const auto proof = last_proof(places.local);
  const Phrase fault =
      proof && !proof->fault.empty() ? proof->fault : fault_of(chain, database, places, now);
  if (!fault.empty())
    outcome.notices.push_back(phrase("a new chain of backups begins, because {}", fault));
  const auto since = chain.empty() ? std::nullopt : end_of(chain, database, now);
  if (fault.empty() && since && can_be_extended(chain, database, *since)) {
    outcome.made = next_backup(chain, places.local, now);
    outcome.damage = check_some(database, places.local,
                                back_up_changes(database, *since, outcome.made), now, stop);
  } else {
    outcome.made = next_backup({}, places.local, now);
    outcome.damage = back_up(database, outcome.made, stop);
    note_proof(places.local, {now});
    // An old backup may hold the only sound copy of what is damaged.
    if (outcome.damage.empty()) remove_old_chains(places.local, database, now);
  }
  note_damage(places.local, outcome.damage);
}

}  // namespace

std::vector<path> BackupPlaces::files() const {
  std::vector<path> all = latest_backups_first(local);
  std::ranges::move(latest_backups_first(elsewhere), std::back_inserter(all));
  return all;
}

BackupOutcome back_up_if_due(Database& database, const BackupPlaces& places,
                             std::chrono::seconds every, Moment now, const std::stop_token& stop) {
  BackupOutcome outcome;
  fs::create_directories(places.local);
  const FileLock lock(places.local / kBackupLock);
  if (!lock.is_ours()) return outcome;
  const BackupChain chain = latest_chain_of(database, places.local, now);
  const auto proof = last_proof(places.local);
  if (chain.empty() || chain.back().time <= now - every || (proof && !proof->fault.empty()) ||
      lacks_recovery_code(chain.back().path, database))
    make_backup(database, places, chain, now, stop, outcome);
  if (const Phrase problem = catch_up_elsewhere(database, places, now);
      !problem.empty() && !outcome.made.empty())
    outcome.notices.push_back(problem);
  return outcome;
}

Phrase catch_up_elsewhere(Database& database, const BackupPlaces& places, Moment now) {
  if (places.elsewhere.empty()) return {};
  try {
    const std::vector<path> files = not_yet_elsewhere(database, places, now);
    for (const path& file : files)
      copy_encrypted(file, places.elsewhere / file.filename(), database.key());
    if (!files.empty() && known_damage(places.local).empty())
      remove_old_chains(places.elsewhere, database, now);
  } catch (const std::runtime_error& problem) {
    return phrase("the backup is only on this computer for now: {}", words_of(problem));
  }
  return {};
}

Phrase prove_if_due(Database& database, const BackupPlaces& places, Moment now,
                    const std::stop_token& stop) {
  const BackupChain chain = latest_chain_of(database, places.local, now);
  const auto proof = last_proof(places.local);
  if (chain.empty() || (proof && std::chrono::abs(now - proof->time) < kBetweenProofs)) return {};
  const FileLock lock(places.local / kBackupLock);
  if (!lock.is_ours()) return {};
  Phrase fault = fault_of(chain, database, places, now);
  try {
    if (fault.empty()) {
      const WorkingCopy copy(chain.back().path, database.address().simulated,
                             database.address().file.parent_path());
      Database restored(copy.address());
      // What the store itself has wrong is no fault of its backup.
      if (const auto found = damage_in(restored, stop); !found.empty()) {
        const std::vector<Damage> own = damage_in(database, stop);
        note_damage(places.local, own);
        if (own.empty())
          fault = phrase("{} did not restore: {}", chain.back().path.string(), found.front().what);
      }
    }
  } catch (const Stopped&) {
    throw;
  } catch (const std::runtime_error& problem) {
    fault = words_of(problem);
  }
  note_proof(places.local, {now, fault});
  return fault;
}

BackupStatus backup_status(Database& database, const BackupPlaces& places, Moment now) {
  const BackupChain chain = latest_chain_of(database, places.local, now);
  BackupStatus status{.damage = known_damage(places.local),
                      .fault = fault_of(chain, database, places, now),
                      .not_copied = why_not_elsewhere(database, places, now),
                      .has_recovery_code = find_slot(database, "").has_value()};
  if (!chain.empty()) status.latest = chain.back().time;
  if (const auto proof = last_proof(places.local); proof && proof->fault.empty())
    status.proved = proof->time;
  else if (proof && status.fault.empty())
    status.fault = proof->fault;
  return status;
}

}  // namespace pftlab
