#include "db/store/studies/stored_study.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::array<std::string_view, 7> kStates{
    "cancelled", "withdrawn", "ordered", "in-progress", "awaiting-reading", "signed", "amended"};

/// All of a study that its seal covers.
struct Outline {
  DbRow head;
  std::vector<DbRow> trials;
  std::vector<DbRow> overrules;
  std::vector<DbRow> versions;

  std::vector<DbRow> rows() const {
    std::vector<DbRow> all{head};
    for (const auto* part : {&trials, &overrules, &versions})
      all.insert(all.end(), part->begin(), part->end());
    return all;
  }
};

Damaged damaged_study(int number) {
  return Damaged{
      phrase("study {}: its stored facts, verdicts or list of trials are damaged", number)};
}

Outline read_outline(Database& database, int number) {
  const auto rows = database.query(
      "SELECT id, state, revision, patient, time, utc_offset, requester, request, facts, draft "
      "FROM studies JOIN orders ON study = id WHERE number = ?",
      {number});
  if (rows.empty()) {
    if (has_seal(database, study_subject(number))) throw damaged_study(number);
    throw InputError(phrase("there is no study {}", number));
  }
  const Bound id = rows[0].at(0);
  return {
      rows[0],
      database.query("SELECT id, time, utc_offset FROM trials WHERE study = ? ORDER BY serial",
                     {id}),
      database.query("SELECT t.id, o.text FROM overrules o JOIN trials t ON t.id = o.trial WHERE "
                     "t.study = ? ORDER BY t.serial, o.serial",
                     {id}),
      database.query("SELECT version FROM reports WHERE study = ? ORDER BY version", {id})};
}

Outline sound_outline(Database& database, int number) {
  Outline outline = read_outline(database, number);
  if (!seal_holds(database, study_subject(number), digest_of_rows(outline.rows())))
    throw damaged_study(number);
  return outline;
}

StoredStudy head_in(const DbRow& row, int number) {
  return {row.text(0),
          number,
          parse_study_state(row.text(1)),
          row.whole(2),
          {},
          {{row.moment(4), row.whole(5)}, row.text(6), row.text(7)},
          parse_facts(row.text(8)),
          row.text(9)};
}

void read_samples(Database& database, StoredTrial& trial) {
  try {
    const auto rows = database.query("SELECT recording FROM trials WHERE id = ?", {trial.id});
    const QByteArray packed = rows.empty() ? QByteArray() : rows[0].at(0).toByteArray();
    if (!trial_seal_holds(database, trial.id, packed)) throw Damaged("its seal is broken");
    trial.recording = unpack(packed, trial.recording.source);
  } catch (const std::runtime_error& problem) {
    // SQLite reports a broken page as a failed query. A server's failure is not this trial's.
    const auto* query = dynamic_cast<const QueryFailed*>(&problem);
    if (query != nullptr ? query->cause != QueryFailed::Cause::damaged_file
                         : dynamic_cast<const Unreachable*>(&problem) != nullptr)
      throw;
    trial.damage = phrase("{}: the stored samples are damaged", trial.recording.source);
  }
}

void read_trials(Database& database, const Outline& outline, StoredStudy& study) {
  for (const DbRow& row : outline.trials) {
    StoredTrial& trial =
        study.trials.emplace_back(StoredTrial{row.text(0), {row.moment(1), row.whole(2)}});
    trial.recording.source = source_of_trial(study.trials.size(), study.number);
    read_samples(database, trial);
    for (const DbRow& overrule : outline.overrules) {
      if (overrule.at(0) == row.at(0)) trial.overrules.push_back(overrule.text(1));
    }
  }
}

void read_results(Database& database, StoredStudy& study) {
  for (const DbRow& row : database.query(
           "SELECT revision, result FROM results WHERE study = ? ORDER BY revision", {study.id})) {
    if (!seal_holds(database, result_subject(study.id, row.whole(0)), row.text(1)))
      throw Damaged(
          phrase("study {}: the result with which it was finished is damaged", study.number));
    study.results.emplace_back(row.whole(0), row.text(1));
  }
}

void read_reports(Database& database, StoredStudy& study) {
  for (const DbRow& row :
       database.query("SELECT version, time, utc_offset, physician, amendment, interpretation, "
                      "inputs, result, pdf, seal FROM reports WHERE study = ? ORDER BY version",
                      {study.id})) {
    study.reports.push_back({row.whole(0),
                             {row.moment(1), row.whole(2)},
                             row.text(3),
                             row.text(4),
                             row.text(5),
                             row.text(6),
                             row.text(7),
                             row.at(8).toByteArray().toStdString()});
    if (study.reports.back().seal() != row.text(9) ||
        !seal_holds(database, report_subject(study.id, row.whole(0)), row.text(9)))
      throw Damaged(phrase("version {} of the report of study {} has changed since it was signed",
                           row.whole(0), study.number));
  }
}

}  // namespace

std::string_view to_string(StudyState state) { return kStates.at(static_cast<std::size_t>(state)); }

StudyState parse_study_state(std::string_view word) {
  const auto* found =
      std::ranges::find_if(kStates, [&](std::string_view state) { return same_name(state, word); });
  if (found == kStates.end())
    throw InputError(phrase("{} is not a state; use {}", excerpt(word),
                            joined({kStates.begin(), kStates.end()})));
  return static_cast<StudyState>(found - kStates.begin());
}

std::string SignedReport::seal() const {
  // Text is sealed as the database will give it back.
  const auto stored = [](const std::string& text) {
    return QString::fromStdString(text).toStdString();
  };
  return hash_of({std::to_string(version), to_string(stamp.time), stored(physician),
                  stored(amendment), stored(interpretation), inputs, result, pdf});
}

bool SignedReport::is_withdrawal() const {
  return pdf.empty() && nlohmann::json::parse(inputs).value("withdrawn", false);
}

const SignedReport& report_to_send(const StoredStudy& study) {
  if (study.reports.empty() ||
      (study.state < StudyState::signed_off && !study.reports.back().is_withdrawal()))
    throw InputError(phrase("study {} is {}; only a signed report goes out", study.number,
                            Phrase(to_string(study.state))));
  return study.reports.back();
}

std::string compact_text(const nlohmann::json& json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string facts_text(const std::vector<Key>& facts) {
  nlohmann::json object = nlohmann::json::object();
  for (const Key& fact : facts) object[fact.name] = fact.value;
  return compact_text(object);
}

std::vector<Key> parse_facts(const std::string& text) {
  const nlohmann::json object = nlohmann::json::parse(text, nullptr, false);
  std::vector<Key> facts;
  for (const auto& [name, value] : object.items()) {
    if (object.is_object() && value.is_string()) facts.push_back({name, value});
  }
  return facts;
}

std::pair<StoredStudy, std::string> read_study_head(Database& database, int number) {
  const DbRow head = sound_outline(database, number).head;
  return {head_in(head, number), head.text(3)};
}

StoredStudy read_study(Database& database, int number) {
  StoredStudy study;
  database.snapshot([&] {
    const Outline outline = sound_outline(database, number);
    study = head_in(outline.head, number);
    study.patient = read_patient(database, outline.head.text(3));
    read_trials(database, outline, study);
    read_results(database, study);
    read_reports(database, study);
    if (study.reports.size() != outline.versions.size()) throw damaged_study(number);
    for (const DbRow& first : database.query("SELECT hash FROM audit WHERE serial = 1"))
      study.store_id = first.text(0);
  });
  return study;
}

void seal_study(Database& database, int number) {
  write_seal(database, study_subject(number),
             digest_of_rows(read_outline(database, number).rows()));
}

int insert_study(Database& database, const StoredStudy& study, const std::string& patient_key) {
  const int number =
      database.query("SELECT COALESCE(MAX(number), 0) + 1 FROM studies").at(0).whole(0);
  database.query("INSERT INTO studies VALUES (?, ?, ?, ?, ?, ?, ?)",
                 {study.id, number, patient_key, std::string(to_string(study.state)),
                  study.revision, facts_text(study.facts), study.draft});
  database.query("INSERT INTO orders VALUES (?, ?, ?, ?, ?)",
                 {study.id, study.order.stamp.time, study.order.stamp.utc_offset_s,
                  study.order.requester, study.order.request});
  for (const StoredTrial& trial : study.trials) insert_trial(database, study.id, trial);
  for (const auto& [revision, result] : study.results)
    insert_result(database, study.id, revision, result);
  for (const SignedReport& report : study.reports) insert_report(database, study.id, report);
  seal_study(database, number);
  return number;
}

void insert_trial(Database& database, const std::string& study_id, const StoredTrial& trial) {
  const QByteArray packed = pack(trial.recording);
  database.query(
      "INSERT INTO trials VALUES (?, ?, (SELECT COALESCE(MAX(serial) + 1, 0) FROM trials WHERE "
      "study = ?), ?, ?, ?)",
      {trial.id, study_id, study_id, trial.stamp.time, trial.stamp.utc_offset_s, packed});
  seal_trial(database, trial.id, packed);
  for (const std::string& text : trial.overrules) insert_overrule(database, trial.id, text);
}

void insert_overrule(Database& database, const std::string& trial_id, const std::string& text) {
  database.query(
      "INSERT INTO overrules VALUES (?, (SELECT COUNT(*) FROM overrules WHERE trial = ?), ?)",
      {trial_id, trial_id, text});
}

void insert_report(Database& database, const std::string& study_id, const SignedReport& report) {
  database.query("INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                 {study_id, report.version, report.stamp.time, report.stamp.utc_offset_s,
                  report.physician, report.amendment, report.interpretation, report.inputs,
                  report.result, QByteArray::fromStdString(report.pdf), report.seal()});
  write_seal(database, report_subject(study_id, report.version), report.seal());
}

void insert_result(Database& database, const std::string& study_id, int revision,
                   const std::string& result) {
  database.query("INSERT INTO results VALUES (?, ?, ?)", {study_id, revision, result});
  write_seal(database, result_subject(study_id, revision),
             QString::fromStdString(result).toStdString());
}

void seal_trial(Database& database, const std::string& id, const QByteArray& packed) {
  write_seal(database, "trial " + id, packed.toStdString());
}

bool trial_seal_holds(Database& database, const std::string& id, const QByteArray& packed) {
  return seal_holds(database, "trial " + id, packed.toStdString());
}

std::string edit_text(const Key& key) { return "set " + key.name + "=" + key.value; }

std::optional<Key> edit_in(std::string_view overrule) {
  const std::size_t equals = overrule.find('=');
  if (!overrule.starts_with("set ") || equals == std::string_view::npos) return std::nullopt;
  return Key{std::string(overrule.substr(4, equals - 4)), std::string(overrule.substr(equals + 1))};
}

}  // namespace pftlab
