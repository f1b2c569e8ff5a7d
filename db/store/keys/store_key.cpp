#include "db/store/keys/store_key.hpp"

#include "db/store/access/accounts.hpp"
#include "db/store/access/audit.hpp"

namespace pftlab {
namespace {

bool is_key_of(Database& database, const LabKey& key) {
  // Either will do, so that one bad bit locks no one out.
  return database.query("SELECT key_id FROM about").at(0).text(0) == key.id() ||
         audit_head_holds(database, key);
}

bool is_unused(Database& database) {
  return !database
              .query(
                  "SELECT 1 FROM about WHERE key_id = '' AND audit_count = 0 AND NOT EXISTS "
                  "(SELECT 1 FROM seals)")
              .empty();
}

}  // namespace

void install_key(Database& database, const LabKey& key) {
  database.query("UPDATE about SET key_id = ?", {key.id()});
  seal_audit_head(database, key);
}

std::optional<LabKey> look_for_key(Database& database) {
  const KeyRing ring(database.address());
  if (is_unused(database)) {
    database.transaction([&] {
      if (!is_unused(database)) return;
      if (ring.keys().empty()) ring.add(LabKey::generate());
      install_key(database, ring.keys().at(0));
    });
  }
  // The offer is read first, since another program may be moving it to the ring.
  if (auto key = ring.offered(); key && is_key_of(database, *key)) {
    ring.add(*key);
    return key;
  }
  for (const LabKey& key : ring.keys()) {
    if (is_key_of(database, key)) return key;
  }
  return std::nullopt;
}

bool fetch_key(Database& database, const std::string& holder, const std::string& secret) {
  const KeyRing ring(database.address());
  const auto slot = find_slot(database, holder);
  // Whoever swaps the store for one of their own must not bring its key along.
  const auto key = slot && ring.keys().empty() ? LabKey::unlock(*slot, secret) : std::nullopt;
  if (!key || !is_key_of(database, *key)) return false;
  ring.add(*key);
  return true;
}

std::optional<KeySlot> find_slot(Database& database, const std::string& holder) {
  const auto rows =
      database.query("SELECT slot FROM key_slots WHERE holder = ? AND slot <> ''", {holder});
  return rows.empty() ? std::nullopt : std::optional(KeySlot{holder, rows[0].text(0)});
}

void write_slot(Database& database, const KeySlot& slot) {
  database.query(
      "INSERT INTO key_slots VALUES (?, ?) ON CONFLICT (holder) DO UPDATE SET slot = EXCLUDED.slot",
      {slot.holder, slot.locked});
}

std::vector<KeySlot> stored_slots(Database& database) {
  std::vector<KeySlot> found;
  database.each_row("SELECT holder, slot FROM key_slots WHERE slot <> ''", {}, [&](DbRow& row) {
    found.push_back({row.text(0), row.text(1)});
  });
  return found;
}

std::vector<KeySlot> slots_for_backup(Database& database, const LabKey& key) {
  const bool is_keyed = database.is_keyed();
  std::vector<KeySlot> found;
  if (const auto recovery = is_keyed ? find_slot(database, "") : std::nullopt)
    found.push_back(*recovery);
  for (const DbRow& row : database.query("SELECT login, password_hash FROM accounts WHERE active = "
                                         "1 AND role LIKE '%administrator%'")) {
    if (is_keyed && !account_is_sound(database, row.text(0))) continue;
    auto slot = is_keyed ? find_slot(database, row.text(0)) : std::nullopt;
    // One who has not signed in since the store got its key has no slot yet.
    if (!slot) slot = key.locked_with_hash(row.text(0), row.text(1));
    if (slot) found.push_back(*slot);
  }
  return found;
}

std::optional<std::pair<LabKey, KeySlot>> unlock_any(std::span<const KeySlot> locked,
                                                     const std::string& secret,
                                                     const std::string& login) {
  for (const KeySlot& slot : locked) {
    if (!login.empty() && !slot.holder.empty() && slot.holder != normal_login(login)) continue;
    if (const auto key = LabKey::unlock(slot, secret)) return std::pair(*key, slot);
  }
  return std::nullopt;
}

}  // namespace pftlab
