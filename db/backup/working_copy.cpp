#include "db/backup/working_copy.hpp"

#include "db/backup/backup_folder.hpp"
#include "db/store/keys/store_key.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

LabKey key_with_id(const std::string& id, const std::vector<KeySlot>& locked,
                   std::vector<LabKey>& keys, const Unlock& unlock) {
  const auto known = std::ranges::find(keys, id, &LabKey::id);
  if (known != keys.end()) return *known;
  if (!unlock) throw KeyIsMissing("this computer does not have the key of the backup");
  return keys.emplace_back(unlock(locked));
}

}  // namespace

fs::path readable(const fs::path& file, const std::vector<LabKey>& keys, const Workbench& bench) {
  if (!is_encrypted(file)) return file;
  std::vector<LabKey> known = keys;
  fs::path plain = bench / "one.sqlite";
  decrypt_file(file, key_with_id(read_label(file).key_id, {}, known, {}), plain);
  return plain;
}

WorkingCopy::WorkingCopy(const fs::path& backup, bool simulated, const fs::path& home,
                         const Unlock& unlock)
    : bench_(home), address_{bench_ / "copy.sqlite", simulated} {
  const std::vector<fs::path> files = files_of_backup(backup);
  std::error_code absent;
  if (!fs::is_regular_file(files[0], absent) || fs::is_empty(files[0], absent))
    throw Failure(phrase("{} is missing or empty", files[0].string()));
  std::vector<LabKey> keys = keys_in(home);
  const auto open = [&](const fs::path& file, const fs::path& plain) {
    if (!is_encrypted(file)) {
      fs::copy_file(file, plain, fs::copy_options::overwrite_existing);
      return fs::permissions(plain, fs::perms::owner_read | fs::perms::owner_write);
    }
    // The last file has the latest passwords.
    enclosures_ = decrypt_file(
        file,
        key_with_id(read_label(file).key_id, read_label(files.back()).key_slots, keys, unlock),
        plain);
  };
  open(files[0], address_.file);
  std::size_t version = 0;
  try {
    version = Database(address_, Database::ReadOnly()).version();
  } catch (const InputError& problem) {
    throw InputError(backup, 0, problem.cause());
  } catch (const QueryFailed&) {
    throw Damaged(phrase("{} is damaged or cut short", files[0].string()));
  }
  // The changes have the tables of their own day, so the migration comes after them.
  Database copy(address_, migrations().first(version));
  for (const fs::path& changes : std::span(files).subspan(1)) {
    open(changes, bench_ / "changes.sqlite");
    apply_changes(bench_ / "changes.sqlite", copy);
  }
  if (version < kVersionWithKey) return;
  const KeyRing ring(address_);
  for (const LabKey& key : keys) ring.add(key);
  if (!copy.has_key()) ring.add(key_with_id("", stored_slots(copy), keys, unlock));
}

}  // namespace pftlab
