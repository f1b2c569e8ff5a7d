#include "db/store/seals.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/studies/stored_study.hpp"

namespace pftlab {

std::string seal_of(std::span<const DbRow> rows) {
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

void write_seal(Database& database, const std::string& subject, std::span<const DbRow> rows) {
  database.query(
      "INSERT INTO seals VALUES (?, ?) ON CONFLICT (subject) DO UPDATE SET seal = EXCLUDED.seal",
      {subject, seal_of(rows)});
}

bool seal_holds(Database& database, const std::string& subject, std::span<const DbRow> rows) {
  const auto kept = database.query("SELECT seal FROM seals WHERE subject = ?", {subject});
  return kept.empty() || kept[0].text(0) == seal_of(rows);
}

void seal_everything(Database& database) {
  for (const DbRow& row : database.query("SELECT id FROM patients"))
    seal_patient(database, row.text(0));
  for (const DbRow& row : database.query("SELECT number FROM studies JOIN orders ON study = id"))
    seal_study(database, row.whole(0));
  for (const DbRow& row : database.query("SELECT id FROM checks"))
    QualityStore(database).seal(row.text(0));
}

}  // namespace pftlab
