#include "db/store/seals.hpp"

#include "db/store/access/audit.hpp"

namespace pftlab {

std::string digest_of_rows(std::span<const DbRow> rows) {
  std::string all;
  for (const DbRow& row : rows) {
    for (const QVariant& cell : row) {
      const QByteArray text = cell.toString().toUtf8();
      all.append(std::to_string(text.size())).append(":").append(text.data(), text.size());
    }
    all += '\n';
  }
  return hash_of({all}).substr(0, 16);
}

std::string seal_of(Database& database, const std::string& subject, const std::string& digest) {
  return database.key().signature({subject, digest});
}

void write_seal(Database& database, const std::string& subject, const std::string& digest) {
  database.query(
      "INSERT INTO seals VALUES (?, ?) ON CONFLICT (subject) DO UPDATE SET seal = EXCLUDED.seal",
      {subject, seal_of(database, subject, digest)});
}

bool seal_holds(Database& database, const std::string& subject, const std::string& digest) {
  const auto kept = database.query("SELECT seal FROM seals WHERE subject = ?", {subject});
  return !kept.empty() && kept[0].text(0) == seal_of(database, subject, digest);
}

bool has_seal(Database& database, const std::string& subject) {
  return !database.query("SELECT 1 FROM seals WHERE subject = ?", {subject}).empty();
}

}  // namespace pftlab
