#include "apps/services/archive/archive_table.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "daq/recording/text/cells.hpp"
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

class Tabulation {
 public:
  explicit Tabulation(bool with_identities) : with_identities_(with_identities) {}

  void add(const StoredStudy& head, const Json& result) {
    const Json& subject = result.at("subject");
    std::string age = number_in(subject, "age_y", 1);
    if (!with_identities_ && !age.empty())
      age = fmt::format("{:.0f}",
                        std::min(kOldestAge, std::floor(subject.at("age_y").get<double>())));
    const auto weight = parse_number(Facts{head.facts}.written(fact::kWeight));
    const Patient& patient = head.patient;
    int place = 0;
    for (const Json& stage : result.at("stages")) {
      StageRow& row = rows_.emplace_back(
          StageRow{with_identities_ ? "" : hash_of({salt_, patient.record_id}).substr(0, 12),
                   test_day(head), head.number});
      row.identity = cells_of({std::to_string(head.number), patient.record_id, patient.name,
                               patient.birth_date, to_string(test_day(head))});
      // The pattern is the study's, so it stands once.
      const bool is_first = place++ == 0;
      row.facts = cells_of(
          {std::string(to_string(head.state)), result.value("simulated", false) ? "yes" : "no",
           subject.value("sex", ""), age, number_in(subject, "height_cm", 1),
           weight ? fmt::format("{:g}", *weight) : "", stage.at("id"),
           result.value("equations", ""), is_first ? result.value("pattern", "") : "",
           is_first ? result.value("severity", "") : ""});
      add_numbers(row, stage, result.at("indices"));
    }
  }

  std::string csv() {
    std::ranges::stable_sort(
        rows_, {}, [](const StageRow& row) { return std::tie(row.subject, row.day, row.study); });
    std::string text = "\xEF\xBB\xBF";
    text += with_identities_ ? "study,patient_id,name,birth_date,test_date,"
                             : "subject,days_since_first_visit,";
    text += "state,simulated,sex,age_y,height_cm,weight_kg,stage,equations,pattern,severity";
    for (const auto& [key, column] : columns_) append_csv_cell(text += ',', column.title);
    text += "\r\n";
    const StageRow* first_visit = nullptr;
    for (const StageRow& row : rows_) {
      if (first_visit == nullptr || first_visit->subject != row.subject) first_visit = &row;
      // The letter keeps a spreadsheet from reading a code as a number.
      text += with_identities_
                  ? row.identity
                  : fmt::format("S{},{},", row.subject, (row.day - first_visit->day).count());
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
  std::string salt_ = new_uuid();
  std::vector<StageRow> rows_;
  std::map<std::tuple<std::string, int, std::string>, Column> columns_;
};

}  // namespace

ArchiveTable tabulate_archive(Session& session, bool with_identities, const Survey& survey) {
  Tabulation table(with_identities);
  Coverage coverage = survey_archive(
      session, Action::survey_archive,
      with_identities ? "exported a table with identities" : "exported a table without identities",
      survey, [&](const StoredStudy& study, Database& /*database*/) {
        return [&table,
                head = StoredStudy{.number = study.number,
                                   .state = study.state,
                                   .patient = study.patient,
                                   .order = study.order,
                                   .facts = study.facts},
                result = standing_result(study)] { table.add(head, result); };
      });
  return {std::move(coverage), table.csv()};
}

}  // namespace pftlab
