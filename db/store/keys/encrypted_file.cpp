#include "db/store/keys/encrypted_file.hpp"

#include <fcntl.h>
#include <sodium.h>
#include <unistd.h>
#include <xxhash.h>
#include <QTemporaryFile>
#include <QtEndian>
#include <memory>
#include <nlohmann/json.hpp>
#include "db/store/access/audit.hpp"
#include "db/store/keys/store_key.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFirstLine = "pftlab encrypted store 1\n";
constexpr qint64 kPieceBytes = 1 << 18;
constexpr qint64 kLongestPiece = 1 << 27;
constexpr std::size_t kCheckDigits = 16;
constexpr qint64 kChecksumBytes = 8;

using StreamState = crypto_secretstream_xchacha20poly1305_state;

unsigned char* raw(QByteArray& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

Damaged damaged_file(const fs::path& path) {
  return Damaged{phrase("{} is damaged or cut short", path.string())};
}

Failure trouble_with(const QFile& file, const fs::path& path) {
  return Failure{phrase("{}: {}", path.string(), file.errorString().toStdString())};
}

void open_to_read(QFile& file, const fs::path& path) {
  file.setFileName(path);
  if (!file.open(QIODevice::ReadOnly)) throw trouble_with(file, path);
}

void put(QFile& file, const QByteArray& bytes, const fs::path& path) {
  if (file.write(bytes) != bytes.size()) throw trouble_with(file, path);
}

/// Of the file's first bytes. It finds chance damage many times faster than decrypting does.
QByteArray quick_checksum(QFile& file, qint64 bytes) {
  const std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> state(XXH3_createState(),
                                                                              XXH3_freeState);
  XXH3_64bits_reset(state.get());
  QByteArray piece(kPieceBytes, 0);
  file.seek(0);
  for (qint64 size = 0;
       bytes > 0 && (size = file.read(piece.data(), std::min(bytes, kPieceBytes))) > 0;
       bytes -= size)
    XXH3_64bits_update(state.get(), piece.data(), size);
  QByteArray sum(kChecksumBytes, 0);
  qToBigEndian<quint64>(XXH3_64bits_digest(state.get()), sum.data());
  return sum;
}

void check_quickly(QFile& file, const fs::path& path) {
  const QByteArray sum = quick_checksum(file, file.size() - kChecksumBytes);
  if (file.read(kChecksumBytes) != sum) throw damaged_file(path);
}

QByteArray label_line(const FileLabel& label) {
  nlohmann::json json{{"key", label.key_id},
                      {"slots", nlohmann::json::object()},
                      {"version", label.version},
                      {"entries", label.audit_entries},
                      {"head", label.audit_head}};
  for (const KeySlot& slot : label.key_slots) json["slots"][slot.holder] = slot.locked;
  const std::string text = json.dump() + '\n';
  return QByteArray::fromStdString(hash_of({text}).substr(0, kCheckDigits) + text);
}

QByteArray read_label_line(QFile& file, const fs::path& path) {
  const bool begins_well = file.readLine(100) == kFirstLine;
  QByteArray line = file.readLine(kPieceBytes);
  if (!begins_well || hash_of({line.mid(kCheckDigits).toStdString()}).substr(0, kCheckDigits) !=
                          line.left(kCheckDigits).toStdString())
    throw damaged_file(path);
  return line;
}

/// The first piece holds the enclosures, and vouches for the label.
void each_piece(QFile& file, const fs::path& path, const LabKey& key,
                const std::function<void(const QByteArray&)>& take) {
  QByteArray label = read_label_line(file, path);
  QByteArray start = file.read(crypto_secretstream_xchacha20poly1305_HEADERBYTES);
  StreamState state{};
  if (start.size() != crypto_secretstream_xchacha20poly1305_HEADERBYTES ||
      crypto_secretstream_xchacha20poly1305_init_pull(&state, raw(start), key.for_files().data()) !=
          0)
    throw damaged_file(path);
  QByteArray piece;
  QByteArray plain;
  for (unsigned char tag = 0; tag != crypto_secretstream_xchacha20poly1305_TAG_FINAL;
       label.clear()) {
    const qint64 size = qFromBigEndian<quint32>(file.read(4).leftJustified(4, '\xff').data());
    if (size > kLongestPiece) throw damaged_file(path);
    plain.resize(size);
    piece.resize(size + crypto_secretstream_xchacha20poly1305_ABYTES);
    if (file.read(piece.data(), piece.size()) != piece.size() ||
        crypto_secretstream_xchacha20poly1305_pull(&state, raw(plain), nullptr, &tag, raw(piece),
                                                   piece.size(), raw(label), label.size()) != 0)
      throw damaged_file(path);
    take(plain);
  }
  check_quickly(file, path);
}

/// Where the file system allows, the file has no name at all until it is whole.
void write_and_read_back(const fs::path& target, const LabKey& key,
                         const std::function<void(QFile&)>& write) {
  const fs::path folder = fs::absolute(target).parent_path();
  fs::create_directories(folder);
  QTemporaryFile file(QString::fromStdString(folder / ".unfinished"));
  if (!file.open()) throw trouble_with(file, target);
  write(file);
  if (!file.flush() || fsync(file.handle()) != 0 || !file.seek(0)) throw trouble_with(file, target);
  each_piece(file, target, key, [](const QByteArray& /*plain*/) {});
  if (!file.rename(QString::fromStdString(fs::absolute(target)))) throw trouble_with(file, target);
  file.setAutoRemove(false);
  const int listing = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  fsync(listing);
  close(listing);
}

}  // namespace

FileLabel FileLabel::of(Database& database, const LabKey& key) {
  const DbRow about = database.query("SELECT version, audit_count, audit_head FROM about").at(0);
  return {key.id(), slots_for_backup(database, key), about.at(0).toUInt(), about.at(1).toLongLong(),
          about.text(2)};
}

bool is_encrypted(const fs::path& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) return false;
  // By either half, so that one whose first line is damaged is still called damaged.
  const QByteArray line = file.readLine(100);
  return line.startsWith("pftlab enc") || line.contains("rypted store");
}

FileLabel read_label(const fs::path& path) {
  QFile file;
  open_to_read(file, path);
  try {
    const auto json =
        nlohmann::json::parse(read_label_line(file, path).mid(kCheckDigits).toStdString());
    FileLabel label{json.at("key"), {}, json.at("version"), json.at("entries"), json.at("head")};
    for (const auto& [holder, locked] : json.at("slots").items())
      label.key_slots.push_back({holder, locked});
    return label;
  } catch (const nlohmann::json::exception&) {
    throw damaged_file(path);
  }
}

void encrypt_file(const fs::path& plain, const fs::path& target, const LabKey& key,
                  const FileLabel& label, const Enclosures& enclosures) {
  QFile source;
  open_to_read(source, plain);
  write_and_read_back(target, key, [&](QFile& file) {
    QByteArray vouched = label_line(label);
    QByteArray start(crypto_secretstream_xchacha20poly1305_HEADERBYTES, 0);
    StreamState state{};
    crypto_secretstream_xchacha20poly1305_init_push(&state, raw(start), key.for_files().data());
    put(file, kFirstLine + vouched + start, target);
    const auto push = [&](QByteArray bytes, bool is_last) {
      QByteArray piece(4 + bytes.size() + crypto_secretstream_xchacha20poly1305_ABYTES, 0);
      qToBigEndian(static_cast<quint32>(bytes.size()), piece.data());
      crypto_secretstream_xchacha20poly1305_push(
          &state, raw(piece) + 4, nullptr, raw(bytes), bytes.size(), raw(vouched), vouched.size(),
          is_last ? crypto_secretstream_xchacha20poly1305_TAG_FINAL : 0);
      vouched.clear();
      put(file, piece, target);
    };
    nlohmann::json files = nlohmann::json::object();
    for (const auto& [name, bytes] : enclosures)
      files[name] = QByteArray::fromStdString(bytes).toBase64().toStdString();
    push(QByteArray::fromStdString(
             files.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)),
         false);
    for (QByteArray bytes; !(bytes = source.read(kPieceBytes)).isEmpty();) push(bytes, false);
    if (source.error() != QFile::NoError) throw trouble_with(source, plain);
    push({}, true);
    put(file, quick_checksum(file, file.size()), target);
  });
}

void copy_encrypted(const fs::path& source, const fs::path& target, const LabKey& key) {
  QFile from;
  open_to_read(from, source);
  write_and_read_back(target, key, [&](QFile& file) {
    for (QByteArray bytes; !(bytes = from.read(kPieceBytes)).isEmpty();) put(file, bytes, target);
  });
}

Enclosures decrypt_file(const fs::path& path, const LabKey& key, const fs::path& plain) {
  QFile file;
  open_to_read(file, path);
  QFile out(plain);
  if (!out.open(QIODevice::WriteOnly, QFile::ReadOwner | QFile::WriteOwner))
    throw trouble_with(out, plain);
  std::optional<Enclosures> enclosures;
  each_piece(file, path, key, [&](const QByteArray& piece) {
    if (enclosures) return put(out, piece, plain);
    enclosures.emplace();
    for (const auto& [name, text] : nlohmann::json::parse(piece.toStdString()).get<Enclosures>())
      (*enclosures)[name] = QByteArray::fromBase64(QByteArray::fromStdString(text)).toStdString();
  });
  if (!out.flush()) throw trouble_with(out, plain);
  return enclosures.value_or(Enclosures());
}

void require_intact(const fs::path& path) {
  QFile file;
  open_to_read(file, path);
  check_quickly(file, path);
}

}  // namespace pftlab
