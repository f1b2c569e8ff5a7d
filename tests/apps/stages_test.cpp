#include <random>

#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "daq/recording/files.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Recording blow_in(double fvc_L, std::vector<Key> keys) {
  keys.insert(keys.end(), {{"sex", "male"}, {"age_y", "50"}, {"height_cm", "175"}});
  return with_keys(Blow{fvc_L}.as_flow(), keys);
}

std::vector<Key> dose(const char* micrograms) {
  return {{"phase", "challenge"}, {"agent", "Histamine"}, {"dose_ug", micrograms}};
}

/// A test as a plugin for the first release would describe it.
class OtherGas : public Test {
 public:
  explicit OtherGas(TestInfo::Role role) { info_.role = role; }
  const TestInfo& info() const override { return info_; }
  std::vector<Trial> analyse(const Recording& /*recording*/,
                             const Request& /*request*/) const override {
    return {};
  }
  void summarise(TestResult& /*result*/, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {}
  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> /*recordings*/) const override {
    return {};
  }

 private:
  TestInfo info_{.id = "other-gas",
                 .title = "Another gas",
                 .method = VolumeMethod::dilution,
                 .standards = {{"own", "Its own"}},
                 .main_indices = {"FRC"}};
};

}  // namespace

TEST_CASE("Lying and sitting blows are two stages, with the fall between them") {
  const Study study = analyse_study({blow_in(2.3, {{"posture", GENERATE("supine", "Lying down")}}),
                                     blow_in(3.8, {{"posture", "sitting"}})},
                                    {});
  const Json json = Json::parse(to_json(study));
  CHECK(json["values"]["FVC"].get<double>() == near(3.8, 0.01));
  CHECK_FALSE(json.contains("post"));
  REQUIRE(json["stages"].size() == 2);
  CHECK(json["stages"][1]["posture"] == "supine");
  CHECK(json["stages"][1]["values"]["FVC"].get<double>() == near(2.3, 0.01));
  const Statement* fall = study.interpretation.statement("supine_fall");
  REQUIRE(fall != nullptr);
  CHECK(fall->values.at("fall") == near(0.395, 0.005));
  CHECK_THAT(pdf_text(render_report(study, {})),
             Contains("Upright") && Contains("Lying") && Contains("diaphragm"));
}

TEST_CASE("Stages are never pooled, and come in one order however the files do") {
  std::vector recordings{blow_in(4.0, {}),
                         blow_in(3.9, {{"posture", "supine"}}),
                         blow_in(3.8, dose("0")),
                         blow_in(3.7, dose("7.5")),
                         blow_in(3.6, dose("60")),
                         blow_in(3.5, {{"phase", "post"}}),
                         blow_in(3.4, {{"phase", "post"}, {"stage", "5 min"}}),
                         blow_in(3.3, {{"phase", "post"}, {"stage", "10 min"}})};
  std::mt19937 random(5);
  for (int round = 0; round < 5; ++round) {
    std::ranges::shuffle(recordings, random);
    const Study study = analyse_study(recordings, {});
    REQUIRE(study.stages.size() == recordings.size());
    for (std::size_t k = 0; k < study.stages.size(); ++k)
      CHECK(study.stages[k].measured.values.at("FVC") == near(4 - 0.1 * k, 0.01));
    CHECK(study.stages[3].stage.id() == "challenge-histamine-7.5");
    CHECK(study.after().values.at("FVC") == near(3.5, 0.01));
    CHECK(result_tables(study).size() == 7);
  }
  CHECK_THAT(pdf_text(render_report(analyse_study(recordings, {}), {})),
             Contains("after histamine 60 µg") && Contains("10 min"));
}

TEST_CASE("A response is never judged across two postures") {
  const Study study =
      analyse_study({blow_in(3, {}), blow_in(3.8, {{"phase", "post"}, {"posture", "supine"}})}, {});
  CHECK_FALSE(study.interpretation.response);
}

TEST_CASE("A test without a section or a method's name displaces nothing, and goes by its own id") {
  const auto other =
      std::make_shared<OtherGas>(GENERATE(TestInfo::Role::forced, TestInfo::Role::volumes));
  const Recording own = Dilution().recording();
  StudyRules rules;
  rules.settled = {{other.get(),
                    {own},
                    {.test = "other-gas", .standard = "own", .values = {{"FRC", 3}}},
                    other}};
  const Study study = analyse_study({blow_in(4, {}), own}, rules);
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("FEV1/FVC") && Contains("Another gas"));
  CHECK_THAT(to_json(study), !Contains("helium") && !Contains("19844-0"));
}

TEST_CASE("A test's result and description come back from its JSON") {
  const Study study =
      analyse_study({with_keys(Dilution().recording(), {{"overrule", "1.VC=usable:a reason"}}),
                     BoxRun{.pant_Hz = 3}.recording(), blow_in(4, {})},
                    {});
  for (Json test : Json(Json::parse(to_json(study))["tests"])) {
    const TestInfo info = test_in(test);
    CHECK(json_of(info, info.standards.at(0)) == test["about"]);
    Json again = json_of(result_in(test));
    CHECK(again["values"] == test["values"]);
    CHECK(again["withheld"] == test["withheld"]);
    for (const char* part : {"status", "findings", "values", "overruled"})
      CHECK(again["trials"][0][part] == test["trials"][0][part]);
  }
}

TEST_CASE("A lab's own protocol is read, and a faulty one is named with its line") {
  const ProtocolList shipped = installed_protocols();
  CHECK(shipped.problems.empty());
  CHECK(shipped.protocols.at(0).id == "standard");
  CHECK(find_protocol("Sitting-Lying").stages.at(1).stage.supine());

  const auto write = [](const std::string& stage) {
    write_whole_file(home_folder() / "protocols/own.toml",
                     "title = \"Own\"\n[[stage]]\ntests = [\"forced\"]\n[[stage]]\n" + stage);
  };
  write(
      "phase = \"post\"\ninstruction = \"Give it\"\nwait_min = 20\ntests = "
      "[\"Plethysmography\"]\n");
  CHECK(find_protocol("own").stages.at(1).wait_min == 20);
  CHECK(find_protocol("own").stages.at(1).tests.at(0)->info().id == "plethysmography");
  for (const auto& [stage, cause] :
       {std::pair("tests = [\"sprint\"]\n", "line 5: tests has a fault: 'sprint' is not a test"),
        {"tests = [\"slow\"]\n", "same as an earlier one"},
        {"phase = \"later\"\ntests = [\"slow\"]\n", "line 5: phase must be one of"},
        {"posture = \"supine\"\ntests = [\"slow\"]\n", "instruction is missing"},
        {"wait = 5\ntests = [\"slow\"]\n", "line 5: wait"}}) {
    write(stage);
    CHECK_THROWS_WITH(find_protocol("own"), Contains("own.toml") && Contains(cause));
    CHECK(installed_protocols().protocols.size() == shipped.protocols.size());
  }
  std::filesystem::remove_all(home_folder() / "protocols");
}

}  // namespace pftlab::testing
