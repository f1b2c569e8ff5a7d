#pragma once

#include <span>
#include <vector>
#include "db/store/keys/key_ring.hpp"

namespace pftlab {

// Which key is a store's, and the slots from which a password or the recovery code brings it back.

/// From this computer's ring. A store that is still empty is given one.
std::optional<LabKey> look_for_key(Database& database);
/// Takes the key from this holder's slot, on a computer that has none yet. Returns whether it did.
bool fetch_key(Database& database, const std::string& holder, const std::string& secret);
/// Makes `key` the store's, and vouches for the audit trail as it stands.
void install_key(Database& database, const LabKey& key);

std::optional<KeySlot> find_slot(Database& database, const std::string& holder);
void write_slot(Database& database, const KeySlot& slot);
std::vector<KeySlot> stored_slots(Database& database);
/// Those of the recovery code and the local administrators, which open a backup.
std::vector<KeySlot> slots_for_backup(Database& database, const LabKey& key);
/// Tries the recovery code's slot, and that of `login`, or without one every slot.
std::optional<std::pair<LabKey, KeySlot>> unlock_any(std::span<const KeySlot> locked,
                                                     const std::string& secret,
                                                     const std::string& login = "");

}  // namespace pftlab
