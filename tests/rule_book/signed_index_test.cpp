#include "apps/services/exchange/formats.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "db/store/studies/study_file.hpp"
#include "models/reference/own_equation.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

/// It has an index that is negative, and one without a unit.
class Oscillation : public Test {
 public:
  const TestInfo& info() const override {
    static const TestInfo info{.id = "oscillation",
                               .title = "Oscillation",
                               .role = TestInfo::Role::other,
                               .standards = {{"own", "Own"}},
                               .main_indices = {"Xv", "acidity"},
                               .section = {.id = "oscillation",
                                           .title = "Oscillation",
                                           .place = kFurtherTestsPlace,
                                           .rows = {{"Xv"}, {"acidity"}}}};
    return info;
  }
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
};

std::shared_ptr<const Equation> level_at(double mean, double deviation) {
  return own_equation("Made up", {{.sex = Sex::male,
                                   .ages = {18, 90},
                                   .middle = {.constant = mean},
                                   .scatter = {.constant = deviation}}});
}

}  // namespace

TEST_CASE("An index that is negative or has no unit gets its z, and is exported as it is") {
  add_index({.id = "Xv",
             .label = "Xv",
             .unit = "kPa·s/L",
             .abnormal = Abnormal::low,
             .plausible = Range{-5, 1}});
  add_index({.id = "acidity", .label = "Acidity", .plausible = Range{6, 8}});
  const Oscillation test;
  const Values values{{"Xv", -0.30}, {"acidity", 7.44}};
  Study study{{.subject = {Sex::male, 58, 176}}};
  study.reading.references.prefer(
      {"made-up",
       "Made up",
       "",
       {{"Xv", level_at(-0.10, 0.05)}, {"acidity", level_at(7.40, 0.04)}}});
  study.main.before = Stage();
  study.stages = {{Stage(), {values}}};
  study.sections.push_back(
      {&test, {Recording()}, {.test = "oscillation", .standard = "own", .values = values}});
  const Json json = json_of(study);
  CHECK(json.at("reference").at("Xv").at("z").get<double>() == near(-4, 1e-6));
  CHECK_FALSE(json.at("reference").at("Xv").contains("percent_predicted"));
  CHECK(json.at("reference").at("acidity").at("z").get<double>() == near(1, 1e-6));

  StoredStudy stored{.id = new_uuid(), .patient = {"V1", "Virtual"}};
  stored.reports.push_back({.version = 1, .inputs = inputs_text(stored), .result = to_json(study)});
  const std::string message = to_oru(signed_result(stored, 1), {new_uuid()});
  CHECK_THAT(message, Contains("Xv^Xv^L||-0.3") && Contains("|L|") && Contains("||-4.00|"));
  CHECK_THAT(message, Contains("acidity^Acidity^L||7.44") && !Contains("%^^UCUM"));
}

}  // namespace pftlab::testing
