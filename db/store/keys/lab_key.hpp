#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace pftlab {

/// The lab's key, locked with one person's password or with the recovery code.
struct KeySlot {
  std::string holder;  ///< A login, or empty for the recovery code.
  std::string locked;
};

/// The secret behind a store's seals and backups. It is never in the store unlocked.
class LabKey {
 public:
  using Bytes = std::array<unsigned char, 32>;

  static LabKey generate();
  static std::optional<LabKey> parse(std::string_view hexadecimal);
  std::string text() const;
  /// Tells it from other keys, and gives nothing of it away.
  std::string id() const { return signature({"id"}); }

  /// Keyed BLAKE2b, in hexadecimal.
  std::string signature(std::initializer_list<std::string_view> parts) const;
  Bytes for_files() const;

  KeySlot locked_with(const std::string& holder, const std::string& secret) const;
  /// The same for a password of which only the Argon2id hash is known. Whoever has that hash can
  /// open it, so it must never be put in the store.
  std::optional<KeySlot> locked_with_hash(const std::string& holder, const std::string& hash) const;
  static std::optional<LabKey> unlock(const KeySlot& slot, const std::string& secret);

 private:
  using Salt = std::array<unsigned char, 16>;
  KeySlot locked(const std::string& holder, const Salt& salt, const Bytes& lock) const;
  static Bytes stretched(const std::string& secret, const Salt& salt);
  Bytes derived(unsigned purpose) const;

  Bytes bytes_{};
};

/// 128 random bits, in groups that can be copied by hand.
std::string new_recovery_code();
/// Without the dashes, blanks and letter case that it was typed with.
std::string plain_recovery_code(std::string_view typed);

}  // namespace pftlab
