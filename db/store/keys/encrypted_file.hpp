#pragma once

#include <filesystem>
#include <map>
#include <vector>
#include "db/store/keys/lab_key.hpp"
#include "db/store/seals.hpp"

namespace pftlab {

// A copy of the store as it lies on a disk. docs/records.md has the format.

/// What can be read of it without the key.
struct FileLabel {
  std::string key_id;
  std::vector<KeySlot> key_slots;
  std::size_t version = 0;  ///< Of the store.
  long long audit_entries = 0;
  std::string audit_head;

  static FileLabel of(Database& database, const LabKey& key);
};

/// Files that go along with it, by their paths within the home folder.
using Enclosures = std::map<std::string, std::string>;

bool is_encrypted(const std::filesystem::path& path);
/// Throws Damaged.
FileLabel read_label(const std::filesystem::path& path);

// Each of these two gives `target` its name only once it has been read back, and overwrites
// nothing.
void encrypt_file(const std::filesystem::path& plain, const std::filesystem::path& target,
                  const LabKey& key, const FileLabel& label, const Enclosures& enclosures = {});
void copy_encrypted(const std::filesystem::path& source, const std::filesystem::path& target,
                    const LabKey& key);

// Each throws Damaged if one bit has changed. The first needs no key, and finds only chance damage.
void require_intact(const std::filesystem::path& path);
Enclosures decrypt_file(const std::filesystem::path& path, const LabKey& key,
                        const std::filesystem::path& plain);

}  // namespace pftlab
