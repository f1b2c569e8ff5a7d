#include "db/store/quality_store.hpp"

#include <QSysInfo>
#include <cmath>
#include <nlohmann/json.hpp>
#include <ranges>
#include <set>

#include "db/store/access/audit.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/stored_study.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

std::string result_text(const CheckRecord& record) {
  using nlohmann::json;
  json result{{"figures", json::array()},
              {"cause", record.cause.stored()},
              {"remarks", json::array()},
              {"settings", json::object()}};
  // JSON has no infinity, and a missing value must not come back as a passing 0.
  const auto finite = [](double value) {
    return std::isfinite(value) ? value : value < 0 ? -1e99 : 1e99;
  };
  for (const Figure& figure : record.figures) {
    json& one = result["figures"].emplace_back(json{{"name", figure.name.stored()},
                                                    {"value", finite(figure.value)},
                                                    {"unit", figure.unit},
                                                    {"from", finite(figure.limit.from)},
                                                    {"to", finite(figure.limit.to)},
                                                    {"clause", figure.clause.stored()},
                                                    {"two_sided", figure.two_sided}});
    if (figure.reading)
      one["reading"] = {finite(figure.reading->read), finite(figure.reading->target),
                        figure.reading->unit};
  }
  for (const Phrase& remark : record.remarks) result["remarks"].push_back(remark.stored());
  for (const auto& [name, value] : record.settings) result["settings"][name] = value;
  return compact_text(result);
}

void read_result(const std::string& text, CheckRecord& record) {
  const auto result = nlohmann::json::parse(text, nullptr, false);
  if (!result.is_object()) return;
  const auto words = [](const nlohmann::json& line) {
    return Phrase::from_stored(line.get<std::string>());
  };
  for (const auto& figure : result.at("figures")) {
    record.figures.push_back({words(figure.at("name")),
                              figure.at("value"),
                              figure.at("unit"),
                              {figure.at("from"), figure.at("to")},
                              words(figure.at("clause")),
                              figure.at("two_sided")});
    if (const auto reading = figure.find("reading"); reading != figure.end())
      record.figures.back().reading = {reading->at(0), reading->at(1), reading->at(2)};
  }
  record.cause = words(result.at("cause"));
  std::ranges::transform(result.at("remarks"), std::back_inserter(record.remarks), words);
  for (const auto& [name, value] : result.at("settings").items())
    record.settings.set(name, value.get<double>());
}

constexpr const char* kCheckColumns =
    "id, name, time, operator, equipment, software, calibrates, result";

/// Calls `take` with each check's row, its station, and whether it is as it was stored.
void each_check(Database& database,
                const std::function<void(const DbRow&, const std::string&, bool is_sound)>& take) {
  if (!database.query("SELECT 1 FROM checks LIMIT 1").empty())
    database.key();  // Not while the rows are being read.
  database.each_row(
      std::string("SELECT ") + kCheckColumns +
          ", seal, station FROM checks LEFT JOIN seals ON subject = 'check ' || id ORDER BY serial",
      {}, [&](DbRow& row) {
        const std::string station = row.takeLast().toString().toStdString();
        const std::string seal = row.takeLast().toString().toStdString();
        take(row, station,
             seal == seal_of(database, "check " + row.text(0), digest_of_rows({&row, 1})));
      });
}

/// `entries` is the condition for those that are wanted.
Logbooks read_logbooks(Database& database, bool by_station, const std::string& entries) {
  Logbooks books;
  if (!by_station) books[""];
  each_check(database, [&](const DbRow& row, const std::string& station, bool is_sound) {
    CheckRecord& record = books[by_station ? station : ""].checks.emplace_back(
        CheckRecord{row.text(0), row.text(1), row.moment(2), row.text(3), row.text(4), row.text(5),
                    is_sound && row.at(6).toBool()});
    if (is_sound)
      read_result(row.text(7), record);
    else
      record.cause = "Its stored record is damaged. Mend the store, or do it again.";
  });
  database.each_row(
      "SELECT id, time, kind, operator, text, absorbed_litres, station FROM logbook WHERE " +
          entries + " ORDER BY serial",
      {}, [&](DbRow& row) {
        books[by_station ? row.text(6) : ""].entries.push_back(
            {row.text(0), row.moment(1), row.text(2), row.text(3), Phrase::from_stored(row.text(4)),
             row.number(5)});
      });
  return books;
}

constexpr const char* kAllButTrials = "kind NOT LIKE 'trial:%'";

}  // namespace

std::string this_station() {
  return qEnvironmentVariable("PFTLAB_STATION", QSysInfo::machineHostName()).toStdString();
}

void QualityStore::seal(const std::string& id) {
  write_seal(database_, "check " + id,
             digest_of_rows(database_.query(
                 std::string("SELECT ") + kCheckColumns + " FROM checks WHERE id = ?", {id})));
}

std::vector<std::string> QualityStore::damaged() const {
  std::vector<std::string> ids;
  each_check(database_, [&](const DbRow& row, const std::string& /*station*/, bool is_sound) {
    if (!is_sound) ids.push_back(row.text(0));
  });
  return ids;
}

void QualityStore::add(const CheckRecord& record, const Recording* raw) {
  database_.transaction([&] {
    database_.query(
        "INSERT INTO checks VALUES (?, ?, (SELECT COUNT(*) FROM checks), ?, ?, ?, ?, ?, ?, ?, ?, "
        "?)",
        {record.id, this_station(), record.check, record.time, Stamp::at(record.time).utc_offset_s,
         record.operator_name, record.equipment, record.software,
         static_cast<int>(record.calibrates), result_text(record),
         raw == nullptr ? QByteArray() : pack(*raw)});
    seal(record.id);
  });
}

void QualityStore::add(const LogEntry& entry) {
  database_.query(
      "INSERT INTO logbook VALUES (?, ?, (SELECT COUNT(*) FROM logbook), ?, ?, ?, ?, ?, ?)",
      {entry.id, this_station(), entry.time, Stamp::at(entry.time).utc_offset_s, entry.kind,
       entry.operator_name, entry.text.stored(), entry.absorbed_L});
}

QualityLog QualityStore::log() const {
  return std::move(read_logbooks(database_, false, "TRUE")[""]);
}

std::shared_ptr<const Logbooks> LogbookCache::of(Database& database) {
  const DbRow counts =
      database
          .query(std::string("SELECT (SELECT COUNT(*) FROM checks), COUNT(*) FROM logbook WHERE ") +
                 kAllButTrials)
          .at(0);
  const std::pair size(counts.whole(0), counts.whole(1));
  if (!books_ || size != size_)
    books_ = std::make_shared<const Logbooks>(
        read_logbooks(database, !database.is_sqlite(), kAllButTrials));
  size_ = size;
  return books_;
}

Moment QualityStore::latest_time() const {
  Moment latest{};
  for (const std::string table : {"checks", "logbook"}) {
    for (const DbRow& row :
         database_.query("SELECT time FROM " + table + " ORDER BY serial DESC LIMIT 1"))
      latest = std::max(latest, row.moment(0));
  }
  return latest;
}

Recording QualityStore::raw(const std::string& id) const {
  const auto rows = database_.query(
      "SELECT recording FROM checks WHERE SUBSTR(id, 1, ?) = ? AND recording IS NOT NULL",
      {static_cast<int>(id.size()), id});
  if (rows.size() != 1)
    throw InputError(phrase("{} is not the start of just one record with samples", excerpt(id)));
  return unpack(rows[0].at(0).toByteArray(), id);
}

void share_quality_records(Database& station, Database& shared) {
  std::optional<std::vector<std::string>> damaged;
  for (const std::string table : {"checks", "logbook"}) {
    std::set<std::string> sent;
    shared.each_row("SELECT id FROM " + table, {}, [&](DbRow& row) { sent.insert(row.text(0)); });
    for (const DbRow& key : station.query("SELECT id FROM " + table)) {
      if (sent.contains(key.text(0))) continue;
      if (!damaged) damaged = QualityStore(station).damaged();
      const DbRow row =
          station.query("SELECT * FROM " + table + " WHERE id = ?", {key.text(0)}).at(0);
      shared.transaction([&] {
        shared.query(insertion("INSERT", table, row.size()) + " ON CONFLICT DO NOTHING",
                     {row.begin(), row.end()});
        if (table == "checks" && std::ranges::count(*damaged, key.text(0)) == 0)
          QualityStore(shared).seal(key.text(0));
      });
    }
  }
}

void keep_only_quality_records(Database& station) {
  station.transaction([&] {
    std::vector<std::string> tables = station.tables();
    for (const std::string& table : std::views::reverse(tables)) {
      if (table != "about" && table != "checks" && table != "logbook")
        station.query("DELETE FROM " + table +
                      (table == "seals" ? " WHERE subject NOT LIKE 'check %'" : ""));
    }
    station.query("UPDATE about SET audit_count = 0, audit_head = 'none'");
    seal_audit_head(station, station.key());
  });
  station.query("VACUUM");
}

}  // namespace pftlab
