#include "apps/services/study/views/study_json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/version.hpp"

namespace pftlab {
namespace {

std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json json_of_response(const Response& response) {
  Json json{{"criterion", response.criterion.description().text()}};
  if (!response.changes.empty()) json["significant"] = response.significant();
  for (const Change& change : response.changes)
    json[change.index] = {{"change", rounded(change.rise_L)},
                          {"share", rounded(change.share)},
                          {"significant", change.significant}};
  return json;
}

Json predictions_of(const Study& study, const Measurements& measured) {
  Json json = Json::object();
  for (const auto& [index, value] : with_views(measured.values)) {
    const auto score =
        study.reading.references.score(index, value, study.person.subject, measured.method_name);
    if (!score) continue;
    const EquationSet& set = *study.reading.references.set_for(index, measured.method_name);
    const Prediction& expected = score->prediction;
    Json& one = json[index] = {{"equations", set.id}, {"title", set.title}};
    for (const auto& [name, number] : {std::pair("predicted", expected.predicted),
                                       {"lln", expected.lln},
                                       {"uln", expected.uln}}) {
      if (number != 0 || expected.has_z()) one[name] = rounded(number);
    }
    if (expected.deviation != 0) one["sd"] = expected.deviation;
    if (expected.origin != 0) one["origin"] = expected.origin;
    if (expected.predicted > 0 && !index_info(index).may_be_negative())
      one["percent_predicted"] = rounded(score->percent());
    if (expected.has_z())
      one.update({{"z", rounded(score->z)},
                  {"percentile", rounded(score->percentile())},
                  {"variation", expected.variation},
                  {"skewness", expected.skewness}});
  }
  return json;
}

Json json_of_subject(const Subject& subject) {
  Json json = Json::object();
  if (subject.sex) json["sex"] = to_string(*subject.sex);
  if (subject.age_y) json["age_y"] = rounded(*subject.age_y);
  if (subject.height_cm) json["height_cm"] = rounded(*subject.height_cm);
  return json;
}

Json json_of_measured(const Study& study, const Measurements& measured) {
  return {{"values", json_of(measured.values)},
          {"grades", json_of(measured.grades)},
          {"reference", predictions_of(study, measured)}};
}

Json json_of_stage(const Study& study, const MeasuredStage& one) {
  Json json = json_of(one.stage);

  for (const Section& section : study.sections) {
    if (section.stage() != one.stage) continue;
    const StageStart start = StageStart::in_recording(section.recordings.front());
    if (!start.given.empty()) json["given"] = start.given;
    if (start.time) json["time"] = moment_text(*start.time);
  }
  json.update(json_of_measured(study, one.measured));
  if (const auto typed = typed_in(study, one.stage); !typed.empty()) json["typed"] = typed;
  return json;
}

Json json_of_indices(const Study& study) {
  Json json = Json::object();
  const auto describe = [&](const Values& values) {
    for (const auto& entry : with_views(values))
      json[entry.first] = json_of(index_info(entry.first));
  };
  for (const MeasuredStage& stage : study.stages) describe(stage.measured.values);
  if (study.dosing) describe(study.dosing->values);
  for (const Section& section : study.sections) {
    describe(section.result.values);
    for (const std::string& index : shown_indices(section.info(), section.result))
      json[index] = json_of(index_info(index));
  }
  return json;
}

}  // namespace

std::string to_json(std::span<const TestResult> results, const TestResult* post,
                    const Response* response) {
  Json json = json_of(results.front());
  if (post != nullptr) json["post"] = json_of(*post);
  if (response != nullptr) json["bronchodilator"] = json_of_response(*response);
  if (results.size() > (post == nullptr ? 1 : 2)) {
    for (const TestResult& result : results) json["stages"].push_back(json_of(result));
  }
  return text_of(json);
}

Json summary_json(const Study& study) {
  Json json{{"stages", Json::array()}, {"indices", Json::object()}};
  if (const Interpretation& words = study.interpretation; words.pattern)
    json.update({{"pattern", to_string(*words.pattern)}, {"severity", words.severity}});
  for (const auto& [stage, measured] : study.stages) {
    Json& one = json["stages"].emplace_back(json_of(stage));
    one["grades"] = json_of(measured.grades);
    for (const auto& value : (one["values"] = json_of(measured.values)).items()) {
      const IndexInfo index = index_info(value.key());
      json["indices"][value.key()] = {{"label", index.label}, {"decimals", index.decimals}};
    }
  }
  return json;
}

Json json_of(const Study& study, const Values& truth) {
  const Interpretation& words = study.interpretation;
  Json json{{"program", program_version()},
            {"commit", program_commit()},
            {"simulated", study.simulated},
            {"subject", json_of_subject(study.person.subject)}};
  json.update(json_of_measured(study, study.baseline()));
  if (const auto typed =
          typed_in(study, study.before().values.empty() ? study.main.after : study.main.before);
      !typed.empty())
    json["typed"] = typed;
  if (!truth.empty()) json["truth"] = json_of(truth);
  if (!study.after().values.empty()) json["post"] = json_of_measured(study, study.after());
  if (words.response) json["bronchodilator"] = json_of_response(*words.response);
  json["stages"] = Json::array();
  for (const MeasuredStage& stage : study.stages)
    json["stages"].push_back(json_of_stage(study, stage));
  if (study.dosing) json["challenge"] = json_of(*study.dosing);
  json["scheme"] = scheme_id(study.reading.scheme);
  json["equations"] = study.reading.references.chosen_id();
  if (!study.reading.own_equations.empty()) json["own_equations"] = study.reading.own_equations;
  if (words.pattern) json["pattern"] = to_string(*words.pattern);
  if (words.pattern) json["severity"] = words.severity;
  json["urgent"] = words.is_urgent();
  for (const Statement& statement : words.statements)
    json["statements"].push_back({{"id", statement.id},
                                  {"text", statement.text.text()},
                                  {"reasons", json_of(statement.reasons)},
                                  {"values", json_of(statement.values)}});
  for (const Section& section : study.sections) {
    json["tests"].emplace_back(json_of(section.result))["about"] =
        json_of(section.info(), *find_standard(section.info(), section.result.standard),
                section.result.units);
  }
  json["indices"] = json_of_indices(study);
  return json;
}

std::string to_json(const Study& study, const Values& truth) {
  return text_of(json_of(study, truth));
}

}  // namespace pftlab
