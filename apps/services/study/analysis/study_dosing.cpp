#include "apps/services/study/analysis/study_dosing.hpp"

#include <algorithm>

#include "models/study/admission.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {

DosingData dosing_data(const Study& study) {
  const Subject& subject = study.person.subject;
  DosingData data{subject,
                  study.reading.references.predicted_values({"FEV1"}, subject).find("FEV1")};
  const auto peak =
      study.reading.references.nearest_score("PEF", study.before().values.find("PEF"), subject);
  data.has_low_peak_flow = !peak || peak->low();
  data.measured = study.stages;
  for (const MeasuredStage& one : study.stages) {
    const Section* section = study.section(TestInfo::Role::forced, one.stage);
    if (section == nullptr || !one.stage.posture.empty()) continue;
    data.stages.push_back({&section->result, section->recordings});
    for (const Recording& recording : section->recordings) {
      for (const Key& key : recording.keys) {
        if (is_among(key.name, daily_facts())) data.visit.set(key.name, key.value);
        if (!is_of_dosing(key)) continue;
        data.keys.set(key.name, key.value);
        data.keys.source = recording.source;
      }
    }
  }
  return data;
}

std::optional<DosingResult> analyse_dosing(const Study& study, const Registry& registry) {
  std::vector<std::string> agents;
  agents.reserve(study.stages.size());
  for (const MeasuredStage& one : study.stages) agents.push_back(one.stage.agent);
  std::ranges::copy(study.stated(fact::kDosingAgent), std::back_inserter(agents));
  for (const std::string& agent : agents) {
    if (const Dosing* dosing = registry.dosing(agent)) return dosing->analyse(dosing_data(study));
  }
  return std::nullopt;
}

std::optional<Statement> statement_of_unread_agents(const Study& study, const Registry& registry) {
  constexpr double kNotableFall = 0.1;  // The least that is positive with any agent.
  const auto before_L = study.before().values.find("FEV1");
  std::vector<Phrase> agents;
  double fall = 0;
  for (const auto& [stage, measured] : study.stages) {
    const auto fev1_L = measured.values.find("FEV1");
    if (stage.phase != Phase::dosed || !fev1_L ||
        (study.dosing && stage.agent == study.dosing->agent))
      continue;
    add_once(agents,
             stage.agent.empty() ? Phrase("no agent") : Phrase::verbatim(excerpt(stage.agent)));
    if (before_L) fall = std::max(fall, 1 - *fev1_L / *before_L);
  }
  if (agents.empty()) return std::nullopt;
  std::vector<std::string> known;
  for (const auto& dosing : registry.dosings()) known.push_back(dosing->agent());
  Statement said = Statement::of(
      "unread_challenge",
      in_turn({phrase("The blows that name {} are not read as doses of it: check their key agent.",
                      in_turn(agents, ", ")),
               fall > 0 ? phrase("Their FEV1 is up to {:.0f} % under the baseline.", 100 * fall)
                        : Phrase()}),
      {phrase("A study has doses of one of these agents: {}", joined(known))}, {{"fall", fall}});
  if (fall >= kNotableFall) said.in_headline = "FEV1 fell after a dose";
  return said;
}

bool is_step_of_dosing(const Study& study, const Stage& stage) {
  return study.dosing && stage.phase != Phase::pre && stage != study.main.before &&
         (stage.phase == Phase::dosed || was_provoked(study)) &&
         std::ranges::count(study.dosing->steps, stage, &DosingResult::Step::stage) > 0;
}

bool was_provoked(const Study& study) {
  return !study.stated(fact::kLastDose).empty() ||
         std::ranges::any_of(study.stages, [](const MeasuredStage& one) {
           return one.stage.phase == Phase::dosed && one.stage.dose_ug != 0.0;
         });
}

Json json_of(const DosingResult& result) {
  Json json{{"agent", result.agent}};
  json.update(json_of(result.values));
  if (result.positive) json["positive"] = *result.positive;
  if (!result.category.empty()) json["category"] = result.category;
  json.update({{"outcome", result.outcome.text()},
               {"title", result.title.text()},
               {"standard", result.standard},
               {"values", json_of(result.values)},
               {"steps", Json::array()},
               {"remarks", Json::array()}});
  for (const DosingResult::Step& step : result.steps) {
    Json& one = json["steps"].emplace_back(json_of(step.stage));
    one["label"] = step.label.text();
    if (step.fev1_L) one["FEV1"] = rounded(*step.fev1_L);
    if (step.fall_pct) one["fall_pct"] = rounded(*step.fall_pct);
    if (!step.times.empty()) one["times"] = step.times.text();
  }
  for (const Phrase& remark : result.remarks) json["remarks"].push_back(remark.text());
  if (!result.still_down.empty()) json["still_down"] = result.still_down.text();
  return json;
}

DosingResult dosing_in(const Json& json) {
  const auto words = [](const Json& in, const char* name) {
    return Phrase::verbatim(in.value(name, ""));
  };
  const auto number = [](const Json& in, const char* name) {
    return in.contains(name) ? std::optional(in.at(name).get<double>()) : std::nullopt;
  };
  DosingResult result{.agent = json.at("agent"),
                      .title = words(json, "title"),
                      .standard = json.at("standard"),
                      .values = values_in(json.at("values")),
                      .category = json.value("category", ""),
                      .outcome = words(json, "outcome")};
  if (json.contains("positive")) result.positive = json.at("positive").get<bool>();
  for (const Json& step : json.at("steps"))
    result.steps.push_back({stage_in(step), words(step, "label"), number(step, "FEV1"),
                            number(step, "fall_pct"), words(step, "times")});
  for (const Json& remark : json.at("remarks")) result.remarks.push_back(words_in(remark));
  result.still_down = words(json, "still_down");
  return result;
}

bool is_of_dosing(const Key& key) {
  return is_among(key.name, fact::kOfDosing) || Registry::installed().is_dosing_setting(key.name);
}

}  // namespace pftlab
