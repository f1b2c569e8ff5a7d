#pragma once

#include <filesystem>
#include <optional>
#include "db/backup/store_check.hpp"

namespace pftlab {

// What the backups have found out, kept in small files in the local backup folder.

/// In the store.
std::vector<Damage> known_damage(const std::filesystem::path& folder);
/// Keeps what a check or a mending has left, in place of what was known.
void note_damage(const std::filesystem::path& folder, const std::vector<Damage>& damage);

/// How the last trial of a restore went.
struct Proof {
  Moment time;
  Phrase fault;
};
std::optional<Proof> last_proof(const std::filesystem::path& folder);
void note_proof(const std::filesystem::path& folder, const Proof& proof);

}  // namespace pftlab
