#include "apps/services/study/views/signed_study.hpp"

#include <algorithm>

#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

/// A test of which only its signed description is left.
class StandIn : public Test {
 public:
  explicit StandIn(TestInfo info) : info_(std::move(info)) {}

  const TestInfo& info() const override { return info_; }
  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    throw recording.error(fact::kTest, "needs a plugin that is not installed");
  }
  void summarise(TestResult& /*result*/, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {}
  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> /*recordings*/) const override {
    return {};
  }

 private:
  TestInfo info_;
};

/// It holds for the person of that day alone.
class SignedPrediction : public Equation {
 public:
  SignedPrediction(const Json& reference, const Json& subject)
      : prediction_{reference.at("predicted"),     reference.at("variation"),
                    reference.at("skewness"),      reference.at("lln"),
                    reference.at("uln"),           reference.value("sd", 0.0),
                    reference.value("origin", 0.0)},
        age_y_(subject.at("age_y")) {}

  Predicted predict(const Subject& subject) const override {
    if (rounded(*subject.age_y) == age_y_) return prediction_;
    return "the plugin with its equation is not installed";
  }

 private:
  Prediction prediction_;
  double age_y_;
};

/// All that the first release could tell about one of its tests.
TestInfo as_first_released(const Json& test) {
  const std::map<std::string, MethodInfo> methods{
      {"plethysmography", {"box", {{"FRC", "19846-5"}, {"TLC", "19859-8"}}}},
      {"helium", {"helium", {{"FRC", "19844-0"}, {"TLC", "19857-2"}}}},
      {"single-breath", {"single-breath", {{"FRC", "19845-7"}, {"TLC", ""}}}}};
  TestInfo info{test.at("test"), test.at("test"), TestInfo::Role::forced};
  if (methods.contains(info.id)) info.naming = methods.at(info.id);
  if (methods.contains(info.id) || test.at("values").contains("FRC") ||
      test.at("values").contains("TLC"))
    info.role = TestInfo::Role::volumes;
  info.section = {info.id, info.id, kFurtherTestsPlace};
  info.section.exported = {"FVC", "FEV1", "FEV1_FVC", "FEV6", "PEF", "FEF25_75",
                           "FET", "VC",   "IC",       "ERV",  "MVV", "FRC",
                           "TLC", "RV",   "RV_TLC",   "sRaw", "Raw", "sGaw"};
  return info;
}

void fill_in_first_release(Json& result) {
  result["stages"] = Json::array();
  if (!result.contains("tests")) result["tests"] = Json::array();
  // A study with values only after a bronchodilator has those in both places.
  const bool has_pre = std::ranges::any_of(result.at("tests"), [](const Json& test) {
    return test.at("phase") == "pre" && !test.at("values").empty();
  });
  const auto add_stage = [&](Phase phase, const Json& measured) {
    Json stage = json_of(Stage{phase});
    for (const char* part : {"values", "grades", "reference"}) stage[part] = measured.at(part);
    result["stages"].push_back(stage);
  };
  if (has_pre) add_stage(Phase::pre, result);
  if (result.contains("post")) add_stage(Phase::post, result.at("post"));
  for (Json& test : result["tests"]) {
    const Json phase = test.at("phase");
    const Json about = json_of(as_first_released(test), {"", test.at("standard")});
    test["stage"] = phase;
    test["about"] = about;
  }
  for (const IndexInfo& index : common_indices())
    result["indices"][std::string(index.id)] = json_of(index);
}

void add_signed_predictions(const Json& result, References& references) {
  for (const Json& stage : result.at("stages")) {
    for (const auto& [index, reference] : stage.at("reference").items()) {
      if (references.set_for(index) != nullptr || !reference.contains("variation")) continue;
      references.fall_back_on(
          {reference.at("equations"),
           reference.at("title"),
           "as it was signed",
           {{index, std::make_shared<SignedPrediction>(reference, result.at("subject"))}}});
    }
  }
}

/// A stored trial's source is "recording N of study M".
void attach_recordings(Section& section, std::span<const Recording> recordings) {
  std::size_t last = 0;
  for (Trial& trial : section.result.trials) {
    const std::size_t number = std::stoul(trial.source.substr(trial.source.find(' ')));
    if (number == 0 || number > recordings.size())
      throw InputError("a signed report names a recording that the study lacks");
    if (std::exchange(last, number) != number) section.recordings.push_back(recordings[number - 1]);
    trial.recording = section.recordings.size() - 1;
  }
}

}  // namespace

bool is_of_first_release(const Json& result) { return !result.contains("indices"); }

Json signed_json(const std::string& result) {
  Json json = Json::parse(result);
  if (is_of_first_release(json)) fill_in_first_release(json);
  return json;
}

void settle_missing_tests(const Json& result, std::span<const Recording> recordings,
                          const Registry& registry, StudyRules& rules) {
  std::map<std::string, std::shared_ptr<const Test>> stand_ins;
  for (const Json& test : result.value("tests", Json::array())) {
    const std::string id = test.at("test");
    if (registry.find(id) != nullptr) continue;
    const auto& stand_in =
        stand_ins.try_emplace(id, std::make_shared<StandIn>(test_in(test))).first->second;
    Section& section =
        rules.settled.emplace_back(Section{stand_in.get(), {}, result_in(test), stand_in});
    attach_recordings(section, recordings);
    section.result.stage = stage_of(section.recordings.at(0));
  }
  if (result.contains("challenge") &&
      registry.dosing(result.at("challenge").at("agent").get<std::string>()) == nullptr)
    rules.settled_dosing = dosing_in(result.at("challenge"));
  if (stand_ins.empty() && !rules.settled_dosing) return;
  for (const auto& [id, index] : result.at("indices").items()) add_index(index_in(id, index));
  add_signed_predictions(result, rules.reading.references);
}

std::vector<Statement> statements_in(const Json& result) {
  std::vector<Statement> statements;
  for (const Json& one : result.at("statements"))
    statements.push_back({one.at("id"), words_in(one.at("text")), messages_in(one.at("reasons")),
                          values_in(one.value("values", Json::object()))});
  return statements;
}

bool is_as_signed(const Study& study, const std::string& result) {
  const auto essence = [](const Json& json) {
    // The order of the values does not count.
    std::vector<nlohmann::json> parts{json.at("subject")};
    for (const Json& stage : json.at("stages")) parts.emplace_back(stage.at("values"));
    for (const Json& statement : json.at("statements")) parts.emplace_back(statement.at("text"));
    return parts;
  };
  return essence(signed_json(result)) == essence(Json::parse(to_json(study)));
}

}  // namespace pftlab
