#include "db/store/keys/lab_key.hpp"

#include <fmt/format.h>
#include <sodium.h>
#include <QByteArray>
#include <QList>
#include <cstring>
#include "db/store/access/audit.hpp"
#include "models/words/errors.hpp"

namespace pftlab {
namespace {

enum Purpose : unsigned { kSeals = 1, kFiles = 2 };

struct Locked {
  std::array<unsigned char, crypto_pwhash_SALTBYTES> salt;
  std::array<unsigned char, crypto_aead_xchacha20poly1305_ietf_NPUBBYTES> nonce;
  std::array<unsigned char, sizeof(LabKey::Bytes) + crypto_aead_xchacha20poly1305_ietf_ABYTES> key;
};

void start_sodium() {
  if (sodium_init() < 0) throw Failure("libsodium cannot start");
}

template <typename Filled>
Filled random_bytes() {
  start_sodium();
  Filled filled{};
  randombytes_buf(&filled, sizeof filled);
  return filled;
}

template <typename Filled>
bool fill(Filled& filled, const QByteArray& bytes) {
  if (bytes.size() != sizeof filled) return false;
  std::memcpy(&filled, bytes.data(), sizeof filled);
  return true;
}

const unsigned char* unsigned_bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

}  // namespace

LabKey LabKey::generate() {
  LabKey key;
  key.bytes_ = random_bytes<Bytes>();
  return key;
}

std::optional<LabKey> LabKey::parse(std::string_view hexadecimal) {
  start_sodium();
  LabKey key;
  return fill(key.bytes_, QByteArray::fromHex(QByteArrayView(hexadecimal).toByteArray()))
             ? std::optional(key)
             : std::nullopt;
}

std::string LabKey::text() const { return fmt::format("{:02x}", fmt::join(bytes_, "")); }

LabKey::Bytes LabKey::derived(unsigned purpose) const {
  Bytes key{};
  crypto_kdf_derive_from_key(key.data(), key.size(), purpose, "pftlab-1", bytes_.data());
  return key;
}

LabKey::Bytes LabKey::for_files() const { return derived(kFiles); }

std::string LabKey::signature(std::initializer_list<std::string_view> parts) const {
  const std::string digest = hash_of(parts);
  const Bytes key = derived(kSeals);
  std::array<unsigned char, crypto_generichash_BYTES_MIN> made{};
  crypto_generichash(made.data(), made.size(), unsigned_bytes(digest), digest.size(), key.data(),
                     key.size());
  return fmt::format("{:02x}", fmt::join(made, ""));
}

LabKey::Bytes LabKey::stretched(const std::string& secret, const Salt& salt) {
  start_sodium();
  Bytes lock{};
  if (crypto_pwhash(lock.data(), lock.size(), secret.data(), secret.size(), salt.data(),
                    crypto_pwhash_OPSLIMIT_INTERACTIVE, crypto_pwhash_MEMLIMIT_INTERACTIVE,
                    crypto_pwhash_ALG_ARGON2ID13) != 0)
    throw Failure("there is too little memory to check a password");
  return lock;
}

KeySlot LabKey::locked(const std::string& holder, const Salt& salt, const Bytes& lock) const {
  auto made = random_bytes<Locked>();
  made.salt = salt;
  crypto_aead_xchacha20poly1305_ietf_encrypt(made.key.data(), nullptr, bytes_.data(), bytes_.size(),
                                             unsigned_bytes(holder), holder.size(), nullptr,
                                             made.nonce.data(), lock.data());
  return {holder,
          QByteArray(reinterpret_cast<const char*>(&made), sizeof made).toBase64().toStdString()};
}

KeySlot LabKey::locked_with(const std::string& holder, const std::string& secret) const {
  const auto salt = random_bytes<Salt>();
  return locked(holder, salt, stretched(secret, salt));
}

std::optional<KeySlot> LabKey::locked_with_hash(const std::string& holder,
                                                const std::string& hash) const {
  // $argon2id$v=19$COSTS$SALT$HASH, with the costs of `stretched`.
  const QList<QByteArray> parts = QByteArray::fromStdString(hash).split('$');
  Salt salt{};
  Bytes lock{};
  if (!fill(salt, QByteArray::fromBase64(parts.value(4))) ||
      !fill(lock, QByteArray::fromBase64(parts.value(5))))
    return std::nullopt;
  return locked(holder, salt, lock);
}

std::optional<LabKey> LabKey::unlock(const KeySlot& slot, const std::string& secret) {
  Locked kept{};
  if (!fill(kept, QByteArray::fromBase64(QByteArray::fromStdString(slot.locked))))
    return std::nullopt;
  const Bytes lock =
      stretched(slot.holder.empty() ? plain_recovery_code(secret) : secret, kept.salt);
  LabKey key;
  if (crypto_aead_xchacha20poly1305_ietf_decrypt(
          key.bytes_.data(), nullptr, nullptr, kept.key.data(), kept.key.size(),
          unsigned_bytes(slot.holder), slot.holder.size(), kept.nonce.data(), lock.data()) != 0)
    return std::nullopt;
  return key;
}

std::string new_recovery_code() {
  return fmt::format("{:04X}", fmt::join(random_bytes<std::array<std::uint16_t, 8>>(), "-"));
}

std::string plain_recovery_code(std::string_view typed) {
  return QByteArrayView(typed)
      .toByteArray()
      .simplified()
      .toUpper()
      .replace('O', '0')
      .replace('I', '1')
      .replace("-", "")
      .replace(" ", "")
      .toStdString();
}

}  // namespace pftlab
