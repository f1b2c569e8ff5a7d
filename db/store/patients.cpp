#include "db/store/patients.hpp"

#include <fmt/core.h>

#include "db/store/seals.hpp"
#include "db/store/studies/refiling.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string select_patients(std::string_view condition) {
  return fmt::format("SELECT record_id, name, birth_date, sex, ancestry FROM patients {}",
                     condition);
}
constexpr std::size_t kMostWords = 6;

Patient patient_in(const DbRow& row) {
  return {row.text(0), row.text(1), row.text(2), row.text(3), row.text(4)};
}

std::string searchable(const std::string& name) { return joined(words_of_name(name), " "); }

Patient checked(Patient patient) {
  patient.record_id = trimmed(patient.record_id);
  if (patient.record_id.empty() || trimmed(patient.name).empty())
    throw InputError("a patient needs an id and a name");
  if (!patient.birth_date.empty()) patient.birth_date = to_string(parse_date(patient.birth_date));
  if (patient.birth_date > to_string(system_time()))
    throw InputError("the date of birth is in the future");
  const auto sex = parse_sex(patient.sex);
  if (!sex && !patient.sex.empty())
    throw InputError(
        phrase("the sex {} is neither male nor female; leave it out if it is not known",
               excerpt(patient.sex)));
  patient.sex = sex ? to_string(*sex) : "";
  return patient;
}

/// A patient may take another spelling of their own id.
void refuse_taken(Database& database, const std::string& record_id,
                  const std::string& own_key = "") {
  const auto rows =
      database.query("SELECT record_id FROM patients WHERE LOWER(record_id) = LOWER(?) AND id <> ?",
                     {record_id, own_key});
  if (!rows.empty())
    throw InputError(phrase("there is already a patient {}", excerpt(rows[0].text(0))));
}

std::vector<DbRow> sealed_rows(Database& database, const std::string& key) {
  return database.query(
      "SELECT record_id, name, birth_date, sex, ancestry, merged_into FROM patients WHERE id = ?",
      {key});
}

}  // namespace

Identity Patient::identity() const {
  return {record_id, name,
          birth_date.empty() ? std::nullopt : std::optional(parse_date(birth_date)),
          parse_sex(sex)};
}

std::optional<std::string> find_patient_key(Database& database, const std::string& record_id) {
  auto rows = database.query(
      "SELECT id, merged_into, record_id FROM patients WHERE LOWER(record_id) = LOWER(?)",
      {record_id});
  if (rows.size() > 1)
    std::erase_if(rows, [&](const DbRow& row) { return row.text(2) != record_id; });
  if (rows.empty()) return std::nullopt;
  if (!same_id(read_patient(database, rows[0].text(0)).record_id, record_id))
    throw Damaged("the index of patients is damaged");
  return rows[0].text(rows[0].text(1).empty() ? 0 : 1);
}

std::string patient_key(Database& database, const std::string& record_id) {
  if (auto key = find_patient_key(database, record_id)) return *key;
  throw InputError(phrase("there is no patient {}", excerpt(record_id)));
}

void seal_patient(Database& database, const std::string& key) {
  write_seal(database, "patient " + key, digest_of_rows(sealed_rows(database, key)));
}

Patient read_patient(Database& database, const std::string& key) {
  const std::vector<DbRow> rows = sealed_rows(database, key);
  if (rows.empty() || !seal_holds(database, "patient " + key, digest_of_rows(rows)))
    throw Damaged(
        phrase("patient {}: the stored record is damaged", rows.empty() ? key : rows[0].text(0)));
  return patient_in(rows[0]);
}

std::string insert_patient(Database& database, Patient patient) {
  patient = checked(patient);
  refuse_taken(database, patient.record_id);
  std::string key = new_uuid();
  database.query("INSERT INTO patients VALUES (?, ?, ?, ?, ?, ?, ?, '')",
                 {key, patient.record_id, patient.name, patient.birth_date, patient.sex,
                  patient.group, searchable(patient.name)});
  seal_patient(database, key);
  return key;
}

std::vector<Patient> add_patient(Session& session, const Patient& patient) {
  std::vector<Patient> alike;
  session.act(Action::edit_patient, "patient " + patient.record_id,
              [&](Database& database, AuditEntry& entry) {
                const std::string born = checked(patient).birth_date;
                for (const DbRow& row :
                     database.query(select_patients("WHERE merged_into = '' AND ((birth_date = ? "
                                                    "AND birth_date <> '') OR search = ?)"),
                                    {born, searchable(patient.name)})) {
                  if (share_a_name(patient.name, row.text(1))) alike.push_back(patient_in(row));
                }
                insert_patient(database, patient);
                entry.detail = "added";
              });
  return alike;
}

void edit_patient(Session& session, const std::string& record_id, const Patient& changes,
                  bool new_name) {
  constexpr std::array fields{std::pair(&Patient::record_id, "id"),
                              std::pair(&Patient::name, "name"),
                              std::pair(&Patient::birth_date, "date of birth"),
                              std::pair(&Patient::sex, "sex"), std::pair(&Patient::group, "group")};
  session.act(
      Action::edit_patient, "patient " + record_id, [&](Database& database, AuditEntry& entry) {
        const std::string key = patient_key(database, record_id);
        const Patient before = read_patient(database, key);
        Patient patient = before;
        for (const auto& [field, label] : fields) {
          if (!(changes.*field).empty()) patient.*field = changes.*field;
        }
        patient = checked(patient);
        if (patient.record_id != before.record_id) refuse_taken(database, patient.record_id, key);
        std::vector<Phrase> corrections;
        for (const auto& [field, label] : fields) {
          if (patient.*field != before.*field)
            corrections.push_back(
                phrase("The {} '{}' became '{}'.", label, before.*field, patient.*field));
        }
        entry.detail = in_turn(corrections).text();
        if (corrections.empty()) return;
        database.query(
            "UPDATE patients SET record_id = ?, name = ?, birth_date = ?, sex = ?, ancestry = ?, "
            "search = ? WHERE id = ?",
            {patient.record_id, patient.name, patient.birth_date, patient.sex, patient.group,
             searchable(patient.name), key});
        seal_patient(database, key);
        note_patient_change(database, key, key, new_name ? Phrase() : in_turn(corrections));
      });
}

std::vector<Patient> find_patients(Session& session, const std::string& words) {
  std::vector<Patient> found;
  session.act(Action::find_patients, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = words;
    if (const auto key = find_patient_key(database, std::string(trimmed(words))))
      return found.push_back(read_patient(database, *key));
    std::string sql = select_patients("WHERE merged_into = ''");
    std::vector<Bound> patterns;
    for (const std::string& word : split(searchable(words), " ")) {
      if (patterns.size() == kMostWords) break;
      sql += " AND search LIKE ?";
      patterns.emplace_back("%" + word + "%");
    }
    if (!patterns.empty())
      database.each_row(sql + " ORDER BY search LIMIT 50", patterns,
                        [&](DbRow& row) { found.push_back(patient_in(row)); });
  });
  return found;
}

void merge_patients(Session& session, const std::string& duplicate, const std::string& kept,
                    const std::string& reason) {
  session.act(
      Action::merge_patients, "patient " + kept, [&](Database& database, AuditEntry& entry) {
        const std::string from = patient_key(database, duplicate);
        const std::string to = patient_key(database, kept);
        if (from == to) throw InputError("these are one patient already");
        const Patient one = read_patient(database, from);
        const Patient other = read_patient(database, to);
        for (const auto field : {&Patient::birth_date, &Patient::sex}) {
          if (!(one.*field).empty() && one.*field != other.*field)
            throw InputError(phrase("one has '{}' and the other '{}'; correct that first",
                                    one.*field, other.*field));
        }
        entry.detail = "took over " + duplicate + ", with the studies:";
        for (const DbRow& row :
             database.query("SELECT number FROM studies WHERE patient = ?", {from}))
          entry.detail += " " + row.text(0);
        if (!reason.empty()) entry.detail += "; " + reason;
        note_patient_change(database, from, to, {});
        for (const DbRow& row : database.query(
                 "UPDATE patients SET merged_into = ? WHERE id = ? OR merged_into = ? RETURNING id",
                 {to, from, from}))
          seal_patient(database, row.text(0));
      });
}

std::string live_number(Database& database, const std::string& record_id) {
  const auto key = find_patient_key(database, record_id);
  return key ? read_patient(database, *key).record_id : record_id;
}

void revive_number(Session& session, const std::string& record_id) {
  session.act(Action::merge_patients, "patient " + record_id,
              [&](Database& database, AuditEntry& entry) {
                const std::string live = patient_key(database, record_id);
                const std::string retired = read_patient(database, live).record_id;
                const DbRow merged = database
                                         .query(
                                             "SELECT id, record_id FROM patients WHERE "
                                             "LOWER(record_id) = LOWER(?) AND merged_into = ?",
                                             {record_id, live})
                                         .at(0);
                // No two rows may have one number, even for a moment.
                for (const auto& [key, number] : {std::pair(merged.text(0), new_uuid()),
                                                  {live, merged.text(1)},
                                                  {merged.text(0), retired}}) {
                  database.query("UPDATE patients SET record_id = ? WHERE id = ?", {number, key});
                  seal_patient(database, key);
                }
                note_patient_change(database, live, live, {});
                entry.detail = "has this number again, in place of " + retired;
              });
}

std::vector<std::string> born_on(Database& database, Date day) {
  std::vector<std::string> keys;
  database.each_row("SELECT id FROM patients WHERE birth_date = ? AND merged_into = ''",
                    {to_string(day)}, [&](DbRow& row) { keys.push_back(row.text(0)); });
  return keys;
}

std::map<std::string, Patient> all_patients_by_key(Database& database) {
  std::map<std::string, Patient> patients;
  database.key();  // Not while the rows are being read.
  database.each_row(
      "SELECT record_id, name, birth_date, sex, ancestry, merged_into, id, seal FROM patients JOIN "
      "seals ON subject = 'patient ' || id",
      {}, [&](DbRow& row) {
        const std::string seal = row.takeLast().toString().toStdString();
        const std::string key = row.takeLast().toString().toStdString();
        if (seal == seal_of(database, "patient " + key, digest_of_rows({&row, 1})))
          patients.emplace(key, patient_in(row));
      });
  return patients;
}

}  // namespace pftlab
