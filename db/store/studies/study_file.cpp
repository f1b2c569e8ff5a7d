#include "db/store/studies/study_file.hpp"

#include <nlohmann/json.hpp>

#include "daq/recording/text/text_lines.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/anonymous_copy.hpp"
#include "db/store/studies/studies.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

using nlohmann::json;

constexpr int kFormat = 1;

std::string base64(const QByteArray& bytes) { return bytes.toBase64().toStdString(); }
QByteArray bytes_in(const json& text) {
  return QByteArray::fromBase64(QByteArray::fromStdString(text));
}

json json_of(Stamp stamp) { return {stamp.time.time_since_epoch().count(), stamp.utc_offset_s}; }
Stamp stamp_in(const json& pair) {
  return {Moment(Moment::duration(pair.at(0).get<std::int64_t>())), pair.at(1)};
}

json inputs_of(const StoredStudy& study, bool with_samples) {
  const Patient& patient = study.patient;
  json inputs{{"patient",
               {{"id", patient.record_id},
                {"name", patient.name},
                {"birth_date", patient.birth_date},
                {"sex", patient.sex},
                {"group", patient.group}}},
              {"facts", json::object()},
              {"trials", json::array()}};
  for (const Key& one : study.facts) {
    if (!fact::kShownTo.is_named(one.name)) inputs["facts"][one.name] = one.value;
  }
  for (const StoredTrial& trial : study.trials) {
    json& one = inputs["trials"].emplace_back(
        json{{"id", trial.id}, {"time", json_of(trial.stamp)}, {"overrules", trial.overrules}});
    if (with_samples) one["recording"] = base64(pack_text(trial.recording));
  }
  return inputs;
}

json whole_study(const StoredStudy& study) {
  json whole = inputs_of(study, true);
  whole.update({{"id", study.id},
                {"state", to_string(study.state)},
                {"revision", study.revision},
                {"order",
                 {{"time", json_of(study.order.stamp)},
                  {"requester", study.order.requester},
                  {"request", study.order.request}}},
                {"draft", study.draft},
                {"results", study.results},
                {"reports", json::array()}});
  for (const SignedReport& report : study.reports)
    whole["reports"].push_back({{"version", report.version},
                                {"time", json_of(report.stamp)},
                                {"physician", report.physician},
                                {"amendment", report.amendment},
                                {"interpretation", report.interpretation},
                                {"inputs", report.inputs},
                                {"result", report.result},
                                {"pdf", base64(QByteArray::fromStdString(report.pdf))}});
  return whole;
}

StoredStudy study_in(const json& whole, const std::string& source) {
  const json& patient = whole.at("patient");
  const json& order = whole.at("order");
  StoredStudy study{whole.at("id"),
                    0,
                    parse_study_state(whole.at("state").get<std::string>()),
                    whole.at("revision"),
                    {patient.at("id"), patient.at("name"), patient.at("birth_date"),
                     patient.at("sex"), patient.at("group")},
                    {stamp_in(order.at("time")), order.at("requester"), order.at("request")},
                    parse_facts(whole.at("facts").dump()),
                    whole.at("draft")};
  for (const json& trial : whole.at("trials"))
    study.trials.push_back({trial.at("id"), stamp_in(trial.at("time")),
                            unpack_text(bytes_in(trial.at("recording")), source),
                            trial.at("overrules").get<std::vector<std::string>>()});
  whole.at("results").get_to(study.results);
  for (const json& report : whole.at("reports"))
    study.reports.push_back({report.at("version"), stamp_in(report.at("time")),
                             report.at("physician"), report.at("amendment"),
                             report.at("interpretation"), report.at("inputs"), report.at("result"),
                             bytes_in(report.at("pdf")).toStdString()});
  return study;
}

json parsed_study_file(const std::filesystem::path& path) {
  const auto is_shallow = [&](int depth, json::parse_event_t /*event*/, const json& /*value*/) {
    if (std::cmp_greater(depth, limits::kNesting)) throw InputError(path, 0, "is not a study file");
    return true;
  };
  json file = json::parse(TextLines::open(path).rest(), is_shallow, false);
  if (file.is_object() && file["pftlab_study"] > kFormat && file["pftlab_study"].is_number())
    throw InputError(path, 0, "was written by a newer pftlab; update this one");
  if (!file.is_object() || file["checksum"] != hash_of({compact_text(file["study"])}))
    throw InputError(path, 0, "is not a study file, or is cut short or changed");
  return file;
}

/// The key of the patient that the study belongs to, who is added if their id is new.
std::string patient_for(Database& database, const Patient& patient, bool is_vouched_for,
                        const std::filesystem::path& path) {
  const auto key = find_patient_key(database, patient.record_id);
  if (!key) return insert_patient(database, patient);
  Identity known = read_patient(database, *key).identity();
  known.id = patient.record_id;
  const Likeness::Verdict verdict = likeness(known, patient.identity()).verdict;
  if (verdict == Likeness::Verdict::different)
    throw InputError(path, 0,
                     phrase("the id {} is that of someone else here", excerpt(patient.record_id)));
  if (verdict == Likeness::Verdict::in_doubt && !is_vouched_for)
    throw InputError(
        path, 0,
        phrase("it names {}, but the patient {} here is {}; if that is the same person, add "
               "--same-person",
               excerpt(patient.name), excerpt(patient.record_id), excerpt(known.name)));
  return *key;
}

}  // namespace

std::string inputs_text(const StoredStudy& study) { return compact_text(inputs_of(study, false)); }

StoredStudy study_to_export(Session& session, int number, bool with_identity) {
  StoredStudy study = open_study(session, number, Action::export_study);
  for (const StoredTrial& trial : study.trials) {
    if (!trial.damage.empty())
      throw Damaged(phrase("{}; mend the store before the study is exported", trial.damage));
  }
  if (with_identity) return study;
  session.act(Action::export_study, study_subject(number),
              [&](Database& database, AuditEntry& entry) {
                const Pseudonym pseudonym =
                    Pseudonym::of(database, read_study_head(database, number).second);
                study = anonymous_copy(study, pseudonym);
                entry.detail = "as " + pseudonym.code;
              });
  return study;
}

std::string export_study(Session& session, int number, bool with_identity) {
  const json content =
      json::parse(compact_text(whole_study(study_to_export(session, number, with_identity))));
  return json{{"pftlab_study", kFormat},
              {"simulated", session.simulated()},
              {"study", content},
              {"checksum", hash_of({compact_text(content)})}}
             .dump(4) +
         '\n';
}

int import_study(Session& session, const std::filesystem::path& path, bool is_same_person) {
  int number = 0;
  session.act(Action::import_study, "", [&](Database& database, AuditEntry& entry) {
    json file = parsed_study_file(path);
    if (file["simulated"] != session.simulated())
      throw InputError(path, 0, "real and simulated records never share a database");
    StoredStudy study = study_in(file["study"], path);
    if (study.order.stamp.time == Moment())
      study.order.stamp = entry.stamp;  // An anonymous study has no dates.
    if (const auto twin = find_study(database, study.id))
      throw InputError(path, 0, phrase("is here already, as study {}", *twin));
    number =
        insert_study(database, study, patient_for(database, study.patient, is_same_person, path));
    entry.subject = study_subject(number);
  });
  return number;
}

}  // namespace pftlab
