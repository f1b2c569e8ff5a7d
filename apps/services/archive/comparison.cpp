#include "apps/services/archive/comparison.hpp"

#include <fmt/format.h>

#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// By their names, in the order of the report.
using Outcomes = std::vector<std::pair<std::string, std::string>>;

Outcomes outcomes_of(const Json& result) {
  Outcomes outcomes{{"pattern", result.value("pattern", "")},
                    {"severity", result.value("severity", "")}};
  const Json& indices = result.at("indices");
  const auto label_of = [&](const std::string& id) {
    return indices.contains(id) ? indices.at(id).value("label", id) : id;
  };
  for (const Json& stage : result.at("stages")) {
    const std::string when = stage.at("id") == "pre" ? "" : " " + stage.value("title", "");
    for (const auto& [id, grade] : stage.at("grades").items())
      outcomes.emplace_back(label_of(id) + " grade" + when, grade);
    for (const auto& [id, value] : stage.at("values").items())
      outcomes.emplace_back(
          label_of(id) + when,
          fmt::format("{:.{}f}", value.get<double>(), indices.at(id).at("decimals").get<int>()));
  }
  return outcomes;
}

}  // namespace

std::vector<std::string> differences(const Json& before, const Json& after) {
  const Outcomes earlier = outcomes_of(before);
  const Outcomes later = outcomes_of(after);
  std::map<std::string, std::pair<std::string, std::string>> both;
  for (const auto& [name, text] : earlier) both[name].first = text;
  for (const auto& [name, text] : later) both[name].second = text;
  std::vector<std::string> changes;
  for (const Outcomes* outcomes : {&earlier, &later}) {
    for (const auto& outcome : *outcomes) {
      const auto& [was, is] = both.at(outcome.first);
      if (was != is)
        add_once(changes, fmt::format("{} {} → {}", outcome.first, was.empty() ? "none" : was,
                                      is.empty() ? "none" : is));
    }
  }
  return changes;
}

Comparison compare_archive(Session& session, const std::vector<Key>& rules, const Survey& survey) {
  std::string purpose = "compared";
  for (const Key& rule : rules) {
    if (rule.name != "standard" && rule.name != "reference" && rule.name != "scheme")
      throw InputError(
          phrase("many studies can only be compared under another standard, reference or scheme, "
                 "and {} is none of these",
                 rule.name));
    purpose += fmt::format(" {}={}", rule.name, rule.value);
  }
  Comparison comparison;
  comparison.coverage =
      survey_archive(session, Action::survey_archive, purpose, survey,
                     [&](const StoredStudy& study, Database& /*database*/) {
                       ChangedStudy one{study.patient.record_id, test_day(study),
                                        differences(study.state >= StudyState::signed_off
                                                        ? standing_result(study)
                                                        : summary_json(analyse_stored(study)),
                                                    summary_json(analyse_stored(study, rules)))};
                       return [&comparison, number = study.number, one = std::move(one)] {
                         if (!one.changes.empty()) comparison.changed.emplace(number, one);
                       };
                     });
  return comparison;
}

}  // namespace pftlab
