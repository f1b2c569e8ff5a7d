#include "db/store/visits/visit_store.hpp"

#include <map>
#include <set>
#include "db/store/seals.hpp"
#include "db/store/studies/stored_study.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::array kVisitStates{"kept", "in-doubt", "dropped", "joined"};
constexpr const char* kVisitColumns =
    "id, patient, state, day, origin, issued, facts, readings, pdf, import, brought_patient, seal";
constexpr std::size_t kRowsAtOnce = 50;

std::string seal_of_visit(Database& database, const DbRow& row) {
  return database.key().signature({"visit", row.text(0), row.text(1), row.text(2), row.text(3),
                                   row.text(4), row.text(5), row.text(6), row.text(7),
                                   row.at(8).toByteArray().toStdString()});
}

DbRow row_of(Database& database, const StoredVisit& stored) {
  const PastVisit& visit = stored.visit;
  DbRow row{{Bound(visit.id), Bound(stored.patient),
             Bound(std::string(kVisitStates.at(static_cast<std::size_t>(stored.state)))),
             Bound(to_string(visit.day)), Bound(visit.origin), Bound(visit.issued),
             Bound(facts_text(visit.facts.keys)), Bound(readings_text(visit.values)),
             QByteArray::fromStdString(visit.pdf), stored.import,
             static_cast<int>(stored.brought_patient)}};
  row.append(Bound(seal_of_visit(database, row)));
  return row;
}

PastVisit visit_in(const DbRow& row) {
  return {row.text(0),
          parse_date(row.text(3)),
          {parse_facts(row.text(6))},
          parse_readings(row.text(7)),
          "",
          !row.at(8).toByteArray().isEmpty(),
          row.text(4),
          row.text(5)};
}

std::string marks(std::size_t count) {
  return "(" + joined(std::vector<std::string>(count, "?")) + ")";
}

}  // namespace

std::vector<std::string> known_visits(Database& database, const std::vector<std::string>& ids) {
  std::vector<std::string> known;
  for (std::size_t first = 0; first < ids.size(); first += kRowsAtOnce) {
    const auto some = std::span(ids).subspan(first, std::min(kRowsAtOnce, ids.size() - first));
    database.each_row("SELECT id FROM visits WHERE id IN " + marks(some.size()),
                      {some.begin(), some.end()},
                      [&](DbRow& row) { known.push_back(row.text(0)); });
  }
  return known;
}

void insert_visits(Database& database, std::span<const StoredVisit> visits) {
  for (std::size_t first = 0; first < visits.size(); first += kRowsAtOnce) {
    std::vector<Bound> cells;
    std::vector<std::string> rows;
    for (const StoredVisit& visit :
         visits.subspan(first, std::min(kRowsAtOnce, visits.size() - first))) {
      const DbRow row = row_of(database, visit);
      cells.insert(cells.end(), row.begin(), row.end());
      rows.push_back(marks(row.size()));
    }
    database.query("INSERT INTO visits VALUES " + joined(rows), cells);
  }
}

std::vector<PastVisit> visits_of_patient(Database& database, const std::string& patient_key) {
  std::vector<std::string> keys{patient_key};
  for (const DbRow& row : database.query(
           "SELECT id FROM patients WHERE merged_into = ? AND merged_into <> ''", {patient_key}))
    keys.push_back(row.text(0));
  std::vector<PastVisit> visits;
  for (const DbRow& row :
       database.query(fmt::format("SELECT {} FROM visits WHERE patient IN {} AND state = 'kept'",
                                  kVisitColumns, marks(keys.size())),
                      {keys.begin(), keys.end()})) {
    if (seal_of_visit(database, row) == row.text(11)) visits.push_back(visit_in(row));
  }
  return standing_visits(std::move(visits));
}

std::string pdf_of_visit(Database& database, const std::string& id) {
  const auto rows = database.query("SELECT pdf FROM visits WHERE id = ?", {id});
  return rows.empty() ? "" : rows[0].at(0).toByteArray().toStdString();
}

void each_patients_visits(
    Database& database, bool quickly,
    const std::function<void(const std::string&, std::vector<PastVisit>&)>& take) {
  std::map<std::string, std::string> merged;
  database.each_row("SELECT id, merged_into FROM patients WHERE merged_into <> ''", {},
                    [&](DbRow& row) { merged[row.text(0)] = row.text(1); });
  std::set<std::string> with_merges;
  for (const auto& [from, to] : merged) with_merges.insert(to);
  database.key();  // Not while the rows are being read.
  std::string patient;
  std::vector<PastVisit> visits;
  const auto hand_over = [&] {
    visits = standing_visits(std::move(visits));
    if (!visits.empty() && !merged.contains(patient) && !with_merges.contains(patient))
      take(patient, visits);
    visits.clear();
  };
  const std::string columns = quickly ? "readings, patient, origin, day, issued" : kVisitColumns;
  database.each_row("SELECT " + columns + " FROM visits WHERE state = 'kept' ORDER BY patient", {},
                    [&](DbRow& row) {
                      if (std::string own = row.text(1); own != patient) {
                        hand_over();
                        patient = std::move(own);
                      }
                      if (quickly)
                        visits.push_back({.day = parse_date(row.text(3)),
                                          .values = parse_readings(row.text(0)),
                                          .origin = row.text(2),
                                          .issued = row.text(4)});
                      else if (seal_of_visit(database, row) == row.text(11))
                        visits.push_back(visit_in(row));
                    });
  hand_over();
  for (const std::string& key : with_merges) {
    if (visits = visits_of_patient(database, key); !visits.empty()) take(key, visits);
  }
}

std::vector<StoredVisit> visits_in_doubt(Database& database) {
  std::vector<StoredVisit> found;
  for (const DbRow& row : database.query(
           fmt::format("SELECT {} FROM visits WHERE state = 'in-doubt' ORDER BY import, day, id",
                       kVisitColumns))) {
    if (seal_of_visit(database, row) != row.text(11)) continue;
    found.push_back({visit_in(row), StoredVisit::State::in_doubt, row.text(1), row.whole(9)});
    found.back().visit.pdf = row.at(8).toByteArray().toStdString();
  }
  return found;
}

void settle_visit(Database& database, StoredVisit visit) {
  if (visit.state == StoredVisit::State::dropped) visit.patient.clear();
  const DbRow row = row_of(database, visit);
  database.query(
      "UPDATE visits SET patient = ?, state = ?, brought_patient = ?, seal = ? WHERE id = ?",
      {row.at(1), row.at(2), row.at(10), row.at(11), row.at(0)});
}

std::vector<std::string> damaged_visits(Database& database, const std::string& only) {
  std::vector<std::string> ids;
  if (database.query("SELECT 1 FROM visits LIMIT 1").empty()) return ids;
  database.key();
  database.each_row(fmt::format("SELECT {} FROM visits WHERE {}", kVisitColumns,
                                only.empty() ? "id <> ?" : "id = ?"),
                    {only}, [&](DbRow& row) {
                      if (seal_of_visit(database, row) != row.text(11)) ids.push_back(row.text(0));
                    });
  return ids;
}

int begin_import(Database& database, const std::string& source, const std::string& login,
                 Stamp now) {
  for (const DbRow& row : database.query(
           "SELECT number FROM imports WHERE source = ? AND state = 'unfinished'", {source}))
    return row.whole(0);
  const int number =
      database.query("SELECT COALESCE(MAX(number), 0) + 1 FROM imports").at(0).whole(0);
  database.query("INSERT INTO imports VALUES (?, ?, ?, ?, ?, 'unfinished')",
                 {number, now.time, now.utc_offset_s, login, source});
  return number;
}

void end_import(Database& database, int number) {
  database.query("UPDATE imports SET state = 'done' WHERE number = ?", {number});
}

std::vector<ImportLine> list_imports(Session& session) {
  std::vector<ImportLine> lines;
  session.act(Action::import_archive, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "listed the imports";
    for (const DbRow& row : database.query("SELECT *, (SELECT COUNT(*) FROM visits WHERE import = "
                                           "number) FROM imports ORDER BY number DESC LIMIT 200"))
      lines.push_back({row.whole(0),
                       {row.moment(1), row.whole(2)},
                       row.text(3),
                       row.text(4),
                       row.text(5),
                       row.whole(6)});
  });
  return lines;
}

std::pair<int, int> undo_import(Session& session, int number) {
  std::pair<int, int> removed;
  session.act(
      Action::import_archive, fmt::format("import {}", number),
      [&](Database& database, AuditEntry& entry) {
        if (database
                .query("UPDATE imports SET state = 'undone' WHERE number = ? AND state <> 'undone' "
                       "RETURNING 1",
                       {number})
                .empty())
          throw InputError(phrase("there is no import {} that could be undone", number));
        const std::string unused = fmt::format(
            "SELECT patient FROM visits own WHERE import = {0} AND brought_patient = 1 AND NOT "
            "EXISTS (SELECT 1 FROM studies WHERE patient = own.patient) "
            "AND NOT EXISTS (SELECT 1 FROM visits WHERE patient = own.patient AND import <> {0}) "
            "AND patient NOT IN (SELECT merged_into FROM patients WHERE merged_into <> '' UNION "
            "SELECT id FROM patients WHERE merged_into <> '')",
            number);
        database.query("DELETE FROM seals WHERE subject IN (SELECT 'patient ' || patient FROM (" +
                       unused + ") AS unused)");
        removed.second = static_cast<int>(
            database.query("DELETE FROM patients WHERE id IN (" + unused + ") RETURNING 1").size());
        removed.first = static_cast<int>(
            database.query("DELETE FROM visits WHERE import = ? RETURNING 1", {number}).size());
        // A backup of changes cannot say that a row is gone, so the next one must be whole.
        database.query("DELETE FROM changed WHERE name = 'start'");
        database.query("INSERT INTO changed SELECT 'start', '', audit_count FROM about");
        entry.detail =
            fmt::format("undone, with {} visits and {} patients", removed.first, removed.second);
      });
  return removed;
}

void each_finished_study(Database& database, const std::string& patient_key,
                         const std::function<void(const FinishedStudy&)>& take) {
  database.each_row(
      std::string(
          "SELECT number, patient, facts, COALESCE((SELECT result FROM reports WHERE study = id "
          "ORDER BY version DESC LIMIT 1), "
          "(SELECT result FROM results WHERE study = id ORDER BY revision DESC LIMIT 1), '') FROM "
          "studies WHERE state IN ('awaiting-reading', 'signed', 'amended') AND patient ") +
          (patient_key.empty() ? "<> ?" : "= ?"),
      {patient_key}, [&](DbRow& row) {
        take({row.whole(0), row.text(1), parse_facts(row.text(2)), row.text(3)});
      });
}

std::set<std::string> patients_with_condition(Database& database, const std::string& condition) {
  std::set<std::string> keys;
  for (const char* rows : {"visits own JOIN patients ON patients.id = patient WHERE state = 'kept'",
                           "studies own JOIN patients ON patients.id = patient WHERE state NOT IN "
                           "('cancelled', 'withdrawn')"}) {
    database.each_row(
        fmt::format("SELECT patient, merged_into, facts FROM {} AND LOWER(facts) LIKE ?", rows),
        {"%\"condition\":\"%" + condition + "%"}, [&](DbRow& row) {
          const std::string key = row.text(row.text(1).empty() ? 0 : 1);
          if (!keys.contains(key) &&
              std::ranges::count(
                  split(case_folded(Facts{parse_facts(row.text(2))}.written(fact::kCondition)),
                        " ,;"),
                  condition) > 0)
            keys.insert(key);
        });
  }
  return keys;
}

}  // namespace pftlab
