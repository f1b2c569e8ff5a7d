#include "apps/services/archive/archive_table.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "apps/services/study/analysis/lab_rules.hpp"
#include "apps/services/study/workflow/past_visits.hpp"
#include "daq/recording/text/cells.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/studies/anonymous_copy.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

// Above it, an age alone can single a person out (45 CFR 164.514).
constexpr double kOldestAge = 90;

struct StageRow {
  std::string subject;
  std::chrono::sys_days day;
  int study = 0;
  std::string identity;  ///< Cells that are written already, as are the next.
  std::string facts;
  std::vector<std::pair<std::uint16_t, std::string>> numbers;  ///< By the column's first mention.
};

std::string cells_of(const std::vector<std::string>& texts) {
  std::string row;
  for (const std::string& text : texts) {
    append_csv_cell(row, text);
    row += ',';
  }
  return row;
}

std::string number_in(const Json& json, const char* name, int decimals) {
  return json.contains(name) ? fmt::format("{:.{}f}", json.at(name).get<double>(), decimals) : "";
}

/// The stages, and then what a series of doses came to.
Json with_dosing(const Json& result) {
  Json stages = result.at("stages");
  if (result.contains("challenge"))
    stages.push_back({{"id", "challenge"},
                      {"given", result.at("challenge").value("agent", "")},
                      {"values", result.at("challenge").at("values")},
                      {"grades", Json::object()},
                      {"reference", Json::object()}});
  return stages;
}

std::string method_of(const Json& stage, const Json& result) {
  const char* index = stage.at("values").contains("TLC") ? "TLC" : "FRC";
  if (stage.contains("method") || !stage.at("values").contains(index) || !result.contains("tests"))
    return stage.value("method", "");
  for (const Json& test : result.at("tests")) {
    if (test.at("stage") == stage.at("id") &&
        test.at("values").value(index, Json()) == stage.at("values").at(index))
      return test.at("about").at("method").at("name");
  }
  return "";
}

/// As a study's result has it, by the lab's equations of today.
Json result_of(const PastVisit& visit, const Patient& patient, const Reading& reading) {
  const Subject subject = subject_of(visit, patient);
  Json result{{"subject", Json::object()},
              {"equations", reading.references.chosen_id()},
              {"stages", Json::array()},
              {"indices", Json::object()}};
  if (subject.sex) result["subject"]["sex"] = to_string(*subject.sex);
  if (subject.age_y) result["subject"]["age_y"] = *subject.age_y;
  if (subject.height_cm) result["subject"]["height_cm"] = *subject.height_cm;
  for (const std::string& id : visit.stages()) {
    const std::string method = visit.method_in(id);
    Json stage{{"id", id},
               {"method", method},
               {"values", Json::object()},
               {"grades", Json::object()},
               {"reference", Json::object()}};
    Values values = visit.values_in(id);
    for (const PastValue& one : visit.values) {
      if (one.stage == id && !is_static_volume(one.index) && !values.has(one.index))
        values.set(one.index, one.value);
    }
    for (const auto& [index, value] : with_views(values)) {
      const IndexInfo info = index_info(index);
      stage["values"][index] = value;
      result["indices"][index] = {{"unit", info.unit}, {"decimals", info.decimals}};
      if (const auto score = reading.references.score(index, value, subject, method);
          score && score->prediction.has_z())
        stage["reference"][index] = {{"predicted", score->prediction.predicted}, {"z", score->z}};
    }
    result["stages"].push_back(std::move(stage));
  }
  return result;
}

class Tabulation {
 public:
  explicit Tabulation(bool with_identities) : with_identities_(with_identities) {}

  void add(const StoredStudy& head, const Json& result, const std::string& pseudonym,
           const std::string& source) {
    const Json& subject = result.at("subject");
    std::string age = number_in(subject, "age_y", 1);
    if (!with_identities_ && !age.empty())
      age = fmt::format("{:.0f}",
                        std::min(kOldestAge, std::floor(subject.at("age_y").get<double>())));
    const Facts facts{head.facts};
    const auto number = [&](const FactInfo& one) {
      const auto value = parse_number(facts.written(one));
      return value ? fmt::format("{:g}", *value) : "";
    };
    const Patient& patient = head.patient;
    const std::string smoking = facts.written(fact::kSmoking);
    const bool is_imported = head.number == 0;
    int place = 0;
    for (const Json& stage : with_dosing(result)) {
      StageRow& row = rows_.emplace_back(StageRow{pseudonym, test_day(head), head.number});
      row.identity = cells_of({is_imported ? "" : std::to_string(head.number), patient.record_id,
                               patient.name, patient.birth_date, to_string(test_day(head))});
      // The pattern is the study's, so it stands once.
      const bool is_first = place++ == 0;
      row.facts = cells_of({is_imported ? "imported" : std::string(to_string(head.state)),
                            result.value("simulated", false) ? "yes" : "no",
                            subject.value("sex", ""),
                            age,
                            number_in(subject, "height_cm", 1),
                            number(fact::kWeight),
                            stage.at("id"),
                            result.value("equations", ""),
                            is_first ? result.value("pattern", "") : "",
                            is_first ? result.value("severity", "") : "",
                            result.value("scheme", ""),
                            patient.group,
                            with_identities_ || smoking.empty() ? smoking
                            : never_smoked(smoking)             ? "never"
                                                                : "other",
                            number(fact::kHb),
                            number(fact::kCohb),
                            facts.written(fact::kCondition),
                            facts.written(fact::kPregnant),
                            number(fact::kArmSpan),
                            number(fact::kSegmentsRemoved),
                            method_of(stage, result),
                            with_identities_ ? stage.value("given", "") : "",
                            with_identities_ ? source : ""});
      add_numbers(row, stage, result.at("indices"));
    }
  }

  std::string csv() {
    std::ranges::stable_sort(
        rows_, {}, [](const StageRow& row) { return std::tie(row.subject, row.day, row.study); });
    std::string text = "\xEF\xBB\xBF";
    text += with_identities_ ? "study,patient_id,name,birth_date,test_date,"
                             : "subject,days_since_first_visit,";
    text +=
        "state,simulated,sex,age_y,height_cm,weight_kg,stage,equations,pattern,severity,scheme,"
        "group,smoking,hb_g_dL,cohb_pct,condition,pregnant,arm_span_cm,segments_removed,tlc_method,"
        "given,source";
    for (const auto& [key, column] : columns_) append_csv_cell(text += ',', column.title);
    text += "\r\n";
    const StageRow* first_visit = nullptr;
    for (const StageRow& row : rows_) {
      if (first_visit == nullptr || first_visit->subject != row.subject) first_visit = &row;

      text += with_identities_
                  ? row.identity
                  : fmt::format("{},{},", row.subject, (row.day - first_visit->day).count());
      text.append(row.facts, 0, row.facts.size() - 1);
      std::vector<std::string_view> cells(columns_.size());
      for (const auto& [place, number] : row.numbers) cells[place] = number;
      for (const auto& [key, column] : columns_) (text += ',') += cells[column.place];
      text += "\r\n";
    }
    return text;
  }

 private:
  struct Column {
    std::string title;
    std::uint16_t place = 0;
  };

  void add_numbers(StageRow& row, const Json& stage, const Json& indices) {
    for (const auto& [id, value] : stage.at("values").items()) {
      const std::string unit = indices.at(id).at("unit");
      const Json expected = stage.at("reference").value(id, Json::object());
      const int decimals = indices.at(id).at("decimals").get<int>() + 1;
      int part = 0;
      for (const auto& [suffix, text] : std::initializer_list<std::pair<std::string, std::string>>{
               {unit.empty() ? "" : " (" + unit + ")",
                fmt::format("{:.{}f}", value.get<double>(), decimals)},
               {" predicted", number_in(expected, "predicted", decimals)},
               {" z", number_in(expected, "z", 2)},
               {" grade", stage.at("grades").value(id, "")}}) {
        // An index that a lab reports in two units has a column for each.
        const std::tuple key(id, part++, unit);
        if (text.empty()) continue;
        const auto column =
            columns_
                .try_emplace(key, Column{id + suffix, static_cast<std::uint16_t>(columns_.size())})
                .first;
        row.numbers.emplace_back(column->second.place, text);
      }
    }
  }

  bool with_identities_;

  std::vector<StageRow> rows_;
  std::map<std::tuple<std::string, int, std::string>, Column> columns_;
};

}  // namespace

ArchiveTable tabulate_archive(Session& session, bool with_identities, const Survey& survey) {
  Tabulation table(with_identities);
  const auto code_of = [&](Database& database, const std::string& key) {
    return with_identities ? "" : Pseudonym::of(database, key).code;
  };
  Coverage coverage = survey_archive(
      session, Action::survey_archive,
      with_identities ? "exported a table with identities" : "exported a table without identities",
      survey, [&](const StoredStudy& study, Database& database) {
        return [&table, code = code_of(database, read_study_head(database, study.number).second),
                head = StoredStudy{.number = study.number,
                                   .state = study.state,
                                   .patient = study.patient,
                                   .order = study.order,
                                   .facts = study.facts},
                result = standing_result(study)] { table.add(head, result, code, ""); };
      });
  Database database(session.address());
  Facts rules;
  rules.set(session.lab_rules());
  const Reading reading = reading_from(rules);
  const std::map<std::string, Patient> patients = all_patients_by_key(database);
  each_patients_visits(
      database, false, [&](const std::string& key, std::vector<PastVisit>& visits) {
        if (survey.stop.stop_requested()) throw Stopped();
        const auto patient = patients.find(key);
        for (PastVisit& visit : patient == patients.end() ? std::span<PastVisit>() : visits) {
          if (visit.day < survey.from.value_or(visit.day) ||
              visit.day > survey.to.value_or(visit.day))
            continue;
          visit.facts.set(fact::kTestDate, to_string(visit.day));
          table.add({.patient = patient->second, .facts = visit.facts.keys},
                    result_of(visit, patient->second, reading), code_of(database, key),
                    visit.facts.written(fact::kTypedFrom));
          ++coverage.studies;
        }
      });
  return {std::move(coverage), table.csv()};
}

}  // namespace pftlab
