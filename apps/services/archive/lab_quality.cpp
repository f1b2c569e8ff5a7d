#include "apps/services/archive/lab_quality.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// A live recording names its technician. A file is put down to whoever stored it.
std::string technician_of(const StoredStudy& study, const std::string& source, Database& database) {
  auto trial = std::ranges::find_if(study.trials, [&](const StoredTrial& one) {
    return one.recording.source == source.substr(0, source.find('#'));
  });
  if (trial == study.trials.end()) trial = study.trials.begin();
  if (const auto name = trial->recording.text(fact::kTechnician)) return std::string(*name);
  const auto rows = database.query(
      "SELECT name FROM audit JOIN accounts ON accounts.login = audit.login WHERE subject = ? AND "
      "detail = ?",
      {study_subject(study.number), trial->id});
  return rows.empty() ? "Not recorded" : rows[0].text(0);
}

QualityTally tally_of(const Json& test, int study) {
  QualityTally tally{{study}};
  for (const Json& grade : test.at("grades")) {
    ++tally.graded;
    tally.good += grade == "A" || grade == "B" ? 1 : 0;
  }
  for (const Json& trial : test.at("trials")) {
    ++tally.trials;
    std::set<std::string> found;
    for (const Json& finding : trial.at("findings"))
      found.insert(finding.at("id").get<std::string>());
    for (const std::string& id : found) ++tally.findings[id];
  }
  return tally;
}

}  // namespace

void QualityTally::add(const QualityTally& other) {
  studies.insert(other.studies.begin(), other.studies.end());
  graded += other.graded;
  good += other.good;
  trials += other.trials;
  for (const auto& [id, count] : other.findings) findings[id] += count;
}

std::optional<double> QualityTally::good_percent() const {
  return graded == 0 ? std::nullopt : std::optional(100.0 * good / graded);
}

std::string QualityTally::commonest_findings() const {
  std::vector<std::pair<std::string, int>> ranked(findings.begin(), findings.end());
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<std::string, int>::second);
  std::vector<std::string> words;
  for (const auto& [id, count] : ranked) {
    if (words.size() < 3)
      words.push_back(fmt::format("{} ({})", joined(split(id, "_"), " "), count));
  }
  return joined(words);
}

LabQuality survey_quality(Session& session, const Survey& survey) {
  struct Part {
    std::string test;
    std::string technician;
    QualityTally tally;
  };
  LabQuality quality;
  quality.coverage = survey_archive(
      session, Action::survey_quality, "reported on quality", survey,
      [&](const StoredStudy& study, Database& database) {
        std::vector<Part> parts;
        for (const Json& test : standing_result(study).value("tests", Json::array())) {
          if (!test.at("trials").empty())
            parts.push_back({test.at("about").at("title"),
                             technician_of(study, test.at("trials").at(0).at("source"), database),
                             tally_of(test, study.number)});
        }
        return
            [&quality, month = to_string(test_day(study)).substr(0, 7), parts = std::move(parts)] {
              for (const Part& part : parts) {
                for (QualityTally* group :
                     {&quality.all, &quality.by_month[month],
                      &quality.by_technician[part.technician], &quality.by_test[part.test]})
                  group->add(part.tally);
              }
            };
      });
  return quality;
}

std::vector<std::vector<std::string>> quality_rows(
    const std::string& title, const std::map<std::string, QualityTally>& groups) {
  std::vector<std::vector<std::string>> rows{
      {title, "Studies", "Trials", "Grades", "A or B", "Commonest findings (trials)"}};
  for (const auto& [name, tally] : groups) {
    const auto percent = tally.good_percent();
    rows.push_back({name, std::to_string(tally.studies.size()), std::to_string(tally.trials),
                    std::to_string(tally.graded), percent ? fmt::format("{:.0f} %", *percent) : "",
                    tally.commonest_findings()});
  }
  return rows;
}

}  // namespace pftlab
