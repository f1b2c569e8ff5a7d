#include "apps/services/study/views/test_json.hpp"

#include <cmath>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

// The names of each enumeration's values, in their order.
using Names = std::vector<std::string>;
const Names kRoleNames{"forced", "slow", "ventilation", "volumes", "other"};
const Names kMethodNames{"plethysmography", "dilution", "single_breath", "estimate"};
const Names kShownNames{"always", "under_7_years", "without_tlc", "if_method_leads", "if_telling"};
const Names kSideNames{"either", "low", "high"};
const Names kPhaseNames = split(fact::kPhase.words, " ");
const Names kActionNames{"another", "done", "limit-reached", "stop"};

template <typename Enum>
const std::string& name_among(const Names& names, Enum value) {
  return names.at(static_cast<std::size_t>(value));
}

template <typename Enum>
Enum value_among(const Names& names, const Json& name) {
  const auto found = std::ranges::find(names, name.get<std::string>());
  if (found == names.end())
    throw InputError(
        phrase("a signed report holds {}, which only a newer pftlab knows", name.dump()));
  return static_cast<Enum>(found - names.begin());
}

void add_intervals(Json& json, const Values& values, const Values& margins) {
  for (const auto& [index, margin] : with_views(margins)) {
    if (const auto value = value_of(values, index))
      json["intervals"][index] = {rounded(*value - margin), rounded(*value + margin)};
  }
}

Json json_of_trial(const Trial& trial) {
  Json json{{"source", trial.source},
            {"values", json_of(trial.values)},
            {"status", Json::object()},
            {"findings", Json::array()}};
  for (const Verdict& verdict : trial.verdicts) {
    json["status"][verdict.index] = to_string(verdict.status());
    if (verdict.overrule)
      json["overruled"][verdict.index] = {{"was", to_string(verdict.automatic)},
                                          {"reason", verdict.overrule->reason}};
  }
  for (const Finding& finding : trial.findings) {
    Json& one = json["findings"].emplace_back(Json{{"id", finding.id},
                                                   {"time_s", rounded(finding.time_s)},
                                                   {"advice", finding.advice.text()}});
    if (!finding.values.empty()) one["values"] = json_of(finding.values);
  }
  add_intervals(json, trial.values, trial.margins);
  json["marks"] = json_of(trial.marks);
  return json;
}

Values margins_in(const Json& json) {
  Values margins;
  const Json intervals = json.value("intervals", Json::object());
  for (const auto& [index, ends] : intervals.items())
    margins.set(index, (ends.at(1).get<double>() - ends.at(0).get<double>()) / 2);
  return margins;
}

Trial trial_in(const Json& json) {
  Trial trial{json.at("source"), 0, values_in(json.at("values")), margins_in(json),
              values_in(json.at("marks"))};
  const auto status = [](const Json& word) {
    return parse_status(word.get<std::string>()).value();
  };
  for (const auto& [index, word] : json.at("status").items()) {
    Verdict& verdict = trial.verdicts.emplace_back(Verdict{index, status(word)});
    if (!json.contains("overruled") || !json.at("overruled").contains(index)) continue;
    const Json& overrule = json.at("overruled").at(index);
    verdict = {index, status(overrule.at("was")), Overrule{status(word), overrule.at("reason")}};
  }
  for (const Json& one : json.at("findings"))
    trial.findings.push_back({one.at("id"), one.at("time_s"), words_in(one.at("advice")),
                              values_in(one.value("values", Json::object()))});
  return trial;
}

}  // namespace

double rounded(double value) { return std::round(value * 1e6) / 1e6; }

Json json_of(const Values& values) {
  Json json = Json::object();
  for (const auto& [index, value] : with_views(values)) json[index] = rounded(value);
  return json;
}

Json json_of(const std::vector<Phrase>& messages) {
  Json json = Json::array();
  for (const Phrase& words : messages) json.push_back(words.text());
  return json;
}

Json json_of(const std::map<std::string, char>& grades) {
  Json json = Json::object();
  for (const auto& [index, grade] : grades) json[index] = std::string(1, grade);
  return json;
}

Json json_of(const TestResult& result) {
  Json json{{"test", result.test},
            {"standard", result.standard},
            {"phase", to_string(result.stage.phase)},
            {"stage", result.stage.id()},
            {"trials", Json::array()}};
  for (const Trial& trial : result.trials) json["trials"].push_back(json_of_trial(trial));
  json["values"] = json_of(result.values);
  add_intervals(json, result.values, result.margins);
  json["grades"] = json_of(result.grades);
  if (result.repeatable) json["repeatable"] = *result.repeatable;
  json["next"] = {{"action", to_string(result.next.action)}, {"advice", result.next.advice.text()}};
  json["withheld"] = Json::array();
  for (const Withholding& one : result.withheld) json["withheld"].push_back(one.reason.text());
  if (!result.overruled.empty()) json["overruled"] = result.overruled;
  if (!result.overruled_grades.empty()) json["overruled_grades"] = result.overruled_grades;
  if (!result.lower_bounds.empty()) json["lower_bounds"] = result.lower_bounds;
  if (!result.telling_estimates.empty()) json["telling_estimates"] = result.telling_estimates;
  if (result.next.wait_s > 0) json["next"]["wait_s"] = rounded(result.next.wait_s);
  json["notes"] = json_of(result.notes);
  if (!result.remarks.empty()) json["remarks"] = json_of(result.remarks);
  if (!result.typed_from.empty()) json["typed_from"] = result.typed_from.text();
  return json;
}

Json json_of(const Stage& stage) {
  Json json{{"id", stage.id()},
            {"title", stage == Stage() ? "at baseline" : stage.title().text()},
            {"phase", to_string(stage.phase)}};
  if (!stage.posture.empty()) json["posture"] = stage.posture;
  if (!stage.agent.empty()) json["agent"] = stage.agent;
  if (stage.dose_ug) json["dose_ug"] = *stage.dose_ug;
  if (stage.concentration_mg_mL) json["concentration_mg_mL"] = *stage.concentration_mg_mL;
  if (!stage.name.empty()) json["name"] = stage.name;
  return json;
}

Json json_of(const TestInfo& test, const StandardInfo& standard, std::string_view units) {
  const SectionInfo section = section_of(test);
  const auto shown = [&](Names indices) {
    for (std::string& index : indices) index = shown_as(index, units);
    return indices;
  };
  Json rows = Json::array();
  for (const RowInfo& row : section.rows)
    rows.push_back({{"index", shown_as(row.index, units)},
                    {"label", row.label},
                    {"shown", name_among(kShownNames, row.shown)},
                    {"from_all_tests", row.from_all_tests}});
  Json json{{"title", test.title},
            {"standard", standard.title},
            {"role", name_among(kRoleNames, test.role)},
            {"main_indices", shown(test.main_indices)},
            {"section",
             {{"id", section.id},
              {"title", section.title},
              {"place", section.place},
              {"rows", rows},
              {"trends", shown(section.trends)},
              {"exported", shown(section.exported)}}}};
  if (test.method) json["kind_of_method"] = name_among(kMethodNames, *test.method);
  const MethodInfo naming = naming_of(test);
  json["method"] = {{"name", naming.name}, {"loinc", Json::object()}};
  for (const auto& [index, code] : naming.codes) json["method"]["loinc"][index] = code;
  return json;
}

Json json_of(const IndexInfo& index) {
  return {{"label", index.label},
          {"unit", index.unit},
          {"decimals", index.decimals},
          {"is_share", index.is_share()},
          {"may_be_negative", index.may_be_negative()},
          {"abnormal", name_among(kSideNames, index.abnormal)},
          {"loinc",
           {{"plain", index.loinc},
            {"predicted", index.variants.predicted},
            {"before", index.variants.before},
            {"after", index.variants.after}}}};
}

Values values_in(const Json& json) {
  Values values;
  for (const auto& [index, value] : json.items()) {
    if (!values.has(index_info(index).view_of)) set_value(values, index, value.get<double>());
  }
  return values;
}

Phrase words_in(const Json& json) { return Phrase::verbatim(json.get<std::string>()); }

std::vector<Phrase> messages_in(const Json& json) {
  std::vector<Phrase> messages;
  std::ranges::transform(json, std::back_inserter(messages), words_in);
  return messages;
}

Stage stage_in(const Json& json) {
  Stage stage{value_among<Phase>(kPhaseNames, json.at("phase")),
              json.value("posture", ""),
              json.value("agent", ""),
              {},
              json.value("name", "")};
  if (json.contains("dose_ug")) stage.dose_ug = json.at("dose_ug").get<double>();
  if (json.contains("concentration_mg_mL"))
    stage.concentration_mg_mL = json.at("concentration_mg_mL").get<double>();
  return stage;
}

TestResult result_in(const Json& json) {
  TestResult result{json.at("test"), json.at("standard")};
  for (const Json& trial : json.at("trials")) result.trials.push_back(trial_in(trial));
  result.values = values_in(json.at("values"));
  result.margins = margins_in(json);
  for (const auto& [index, grade] : json.at("grades").items())
    result.grades[index] = grade.get<std::string>().at(0);
  if (json.contains("repeatable")) result.repeatable = json.at("repeatable").get<bool>();
  const Json& next = json.at("next");
  result.next = {value_among<NextStep::Action>(kActionNames, next.at("action")),
                 words_in(next.at("advice")), next.value("wait_s", 0.0)};
  for (const Json& reason : json.at("withheld")) result.withhold({}, words_in(reason));
  result.notes = messages_in(json.at("notes"));
  result.overruled = json.value("overruled", Names());
  result.overruled_grades = json.value("overruled_grades", Names());
  result.lower_bounds = json.value("lower_bounds", Names());
  result.telling_estimates = json.value("telling_estimates", Names());
  result.remarks = messages_in(json.value("remarks", Json::array()));
  result.typed_from = words_in(json.value("typed_from", ""));
  return result;
}

TestInfo test_in(const Json& json) {
  const Json& about = json.at("about");
  const Json& section = about.at("section");
  TestInfo test{.id = json.at("test"),
                .title = about.at("title"),
                .role = value_among<TestInfo::Role>(kRoleNames, about.at("role")),
                .standards = {StandardInfo{json.at("standard"), about.at("standard")}},
                .main_indices = about.at("main_indices").get<Names>(),
                .section = {section.at("id"),
                            section.at("title"),
                            section.at("place"),
                            {},
                            section.at("trends").get<Names>(),
                            section.at("exported").get<Names>()},
                .naming = {about.at("method").at("name")}};
  if (about.contains("kind_of_method"))
    test.method = value_among<VolumeMethod>(kMethodNames, about.at("kind_of_method"));
  for (const Json& row : section.at("rows"))
    test.section.rows.push_back({row.at("index"), row.at("label"),
                                 value_among<RowInfo::Shown>(kShownNames, row.at("shown")),
                                 row.at("from_all_tests")});
  for (const auto& [index, code] : about.at("method").at("loinc").items())
    test.naming.codes.emplace_back(index, code.get<std::string>());
  // Version 0.1 listed an index in each of its units, and named those that it did not show.
  for (const std::string& index : json.value("unshown", Names())) {
    for (Names* list : {&test.main_indices, &test.section.trends, &test.section.exported})
      std::erase(*list, index);
    std::erase_if(test.section.rows, [&](const RowInfo& row) { return row.index == index; });
  }
  return test;
}

IndexInfo index_in(std::string_view id, const Json& json) {
  const auto view = [](const Json& text) {
    return std::string_view(text.get_ref<const std::string&>());
  };
  const Json& codes = json.at("loinc");
  const std::string_view part = json.value("is_share", view(json.at("unit")).empty()) ? id : "";
  return {id,
          view(json.at("label")),
          view(json.at("unit")),
          json.at("decimals"),
          view(codes.at("plain")),
          "",
          value_among<Abnormal>(kSideNames, json.at("abnormal")),
          {view(codes.at("predicted")), view(codes.at("before")), view(codes.at("after"))},
          json.value("may_be_negative", false) ? std::optional(Range{-HUGE_VAL, HUGE_VAL})
                                               : std::nullopt,
          {part, part}};
}

}  // namespace pftlab
