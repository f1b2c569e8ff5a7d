#include "db/store/keys/key_ring.hpp"

#include <fstream>
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

std::vector<LabKey> read_keys(const fs::path& file) {
  std::vector<LabKey> keys;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (const auto key = LabKey::parse(line)) keys.push_back(*key);
  }
  return keys;
}

fs::path offer_beside(fs::path ring) { return ring += ".new"; }

}  // namespace

KeyRing::KeyRing(const StoreAddress& address)
    : file_(address.postgres.empty() ? fs::path(address.file).replace_extension(".key")
                                     : address.file.parent_path() / "server.key") {}

std::vector<LabKey> KeyRing::keys() const { return read_keys(file_); }

void KeyRing::add(const LabKey& key) const {
  std::string text = key.text() + '\n';
  for (const LabKey& other : keys()) {
    if (other.id() != key.id()) text += other.text() + '\n';
  }
  write_whole_file(file_, text);
  fs::remove(offer_beside(file_));
}

std::optional<LabKey> KeyRing::offered() const {
  const std::vector<LabKey> keys = read_keys(offer_beside(file_));
  return keys.empty() ? std::nullopt : std::optional(keys.front());
}

LabKey KeyRing::offer() const {
  if (const auto key = offered()) return *key;
  const LabKey key = LabKey::generate();
  write_whole_file(offer_beside(file_), key.text() + '\n');
  return key;
}

std::vector<LabKey> keys_in(const fs::path& home) {
  std::vector<LabKey> keys;
  std::error_code absent;
  for (const fs::path& file : fs::directory_iterator(fs::absolute(home / ""), absent)) {
    if (file.extension() == ".key") std::ranges::move(read_keys(file), std::back_inserter(keys));
  }
  return keys;
}

}  // namespace pftlab
