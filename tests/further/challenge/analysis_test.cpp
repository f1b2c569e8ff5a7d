#include <nlohmann/json.hpp>
#include <random>

#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "blows.hpp"
#include "daq/recording/formats/writer.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

constexpr double kFirst_L = 3.2;
using Falls =
    std::vector<std::pair<double, double>>;  // Each dose in µg, with its fall in per cent.

std::vector<Recording> baseline_blows() {
  return {blow_of(kFirst_L), blow_of(kFirst_L - 0.03), blow_of(kFirst_L - 0.05)};
}

std::vector<Recording> dosed(const std::string& agent, const Falls& falls,
                             double diluent_L = kFirst_L) {
  std::vector<Recording> blows = baseline_blows();
  blows.push_back(blow_of(diluent_L, after(agent, 0)));
  for (const auto& [dose_ug, fall_pct] : falls) {
    for (const double less_L : {0.04, 0.0})
      blows.push_back(blow_of(diluent_L * (1 - fall_pct / 100) - less_L, after(agent, dose_ug)));
  }
  return blows;
}

DosingResult result_of(const std::vector<Recording>& blows) {
  return analyse_study(blows, {}).dosing.value();
}

DosingResult exercised(const std::vector<std::pair<const char*, double>>& times) {
  std::vector<Recording> blows = baseline_blows();
  for (const auto& [name, fev1_L] : times)
    blows.push_back(blow_of(fev1_L, {.phase = Phase::dosed, .agent = "exercise", .name = name}));
  return result_of(blows);
}

}  // namespace

TEST_CASE("The worked examples of all three challenges come out") {
  const DosingResult methacholine =
      result_of(dosed("methacholine", {{25, 5}, {50, 14}, {100, 26}}));
  CHECK(methacholine.values.at("PD20_ug") == near(70.7, 0.06));
  CHECK(methacholine.category == "mild");
  const DosingResult mannitol = result_of(dosed("mannitol", {{35e3, 4}, {75e3, 9}, {155e3, 17}}));
  CHECK(mannitol.values.at("PD15_mg") == near(129.3, 0.1));
  CHECK(mannitol.category == "moderate");
  const DosingResult exercise = exercised({{"5 min", 2.9}, {"10 min", 2.72}, {"15 min", 3}});
  CHECK(exercise.values.at("greatest_fall_pct") == near(15, 0.01));
  CHECK(exercise.category == "mild");
}

TEST_CASE("The falls are from the diluent, and the recovery is to the first FEV1") {
  std::vector<Recording> blows = dosed("methacholine", {{50, 14}, {100, 26}}, 3);
  CHECK(result_of(blows).values.at("PD20_ug") == near(70.7, 0.06));
  blows.push_back(blow_of(2.8, {Phase::post}));
  CHECK_THAT(result_of(blows).still_down.text(), Contains("87 %"));
  blows.push_back(blow_of(2.88, {Phase::post}));
  CHECK(result_of(blows).still_down.empty());
}

TEST_CASE("A provoking dose is never extrapolated") {
  const auto [falls, words, category] = GENERATE(table<Falls, std::string, std::string>({
      {{{50, 30}}, "under the first dose, 50", ""},
      {{{3, 30}}, "under the first dose, 3", "marked"},
      {{{50, 10}, {100, 19}}, "not ruled out", ""},
      {{{100, 10}, {400, 19}}, "over the last dose, 400", "normal"},
  }));
  const DosingResult result = result_of(dosed("methacholine", falls));
  CHECK_FALSE(result.values.has("PD20_ug"));
  CHECK_THAT(result.outcome.text(), Contains(words));
  CHECK(result.category == category);
}

TEST_CASE("Whatever the falls, a PD20 lies between the doses around the first positive one") {
  std::mt19937 random(5);
  for (int k = 0; k < 60; ++k) {
    Falls falls;
    for (int step = 0; step < 6; ++step)
      falls.emplace_back(4 * std::pow(3, step), static_cast<double>(random() % 31) - 4.5);
    const auto first =
        std::ranges::find_if(falls, [](const auto& one) { return one.second >= 20; });
    const auto dose_ug = result_of(dosed("methacholine", falls)).values.find("PD20_ug");
    REQUIRE(dose_ug.has_value() == (first != falls.end() && first != falls.begin()));
    if (dose_ug) CHECK((*dose_ug > (first - 1)->first && *dose_ug <= first->first));
  }
}

TEST_CASE("A challenge that cannot be read gives the reason, and no dose") {
  const DosingResult unstable = result_of(dosed("methacholine", {{50, 14}, {100, 26}}, 2.7));
  CHECK_THAT(unstable.outcome.text(), Contains("before any methacholine"));
  CHECK(unstable.values.empty());
  CHECK_THAT(result_of(dosed("mannitol", {{40e3, 9}, {80e3, 17}})).outcome.text(),
             Contains("single steps"));
  CHECK_THAT(result_of({blow_of(2, after("methacholine", 50))}).outcome.text(),
             Contains("no baseline"));
  CHECK_THROWS_WITH(
      result_of({with_keys(blow_of(2, after("methacholine", 50)), {{"dose_ug", ""}})}),
      Contains("dose_ug") && Contains("missing"));
  CHECK_FALSE(exercised({{"5 min", 3.1}}).positive.has_value());
  CHECK(exercised({{"5 min", 3.1}, {"15 min", 3.1}}).category == "normal");
}

TEST_CASE("A slip in the keys of a challenge is named, and never passes for a normal result") {
  for (const char* agent : {"metacholine", ""}) {
    const std::string draft =
        analyse_study(dosed(agent, {{50, 14}, {100, 26}}), {}).interpretation.draft();
    CHECK_THAT(draft,
               Contains("FEV1 fell after a dose") && Contains("key agent") && Contains("26 %"));
  }
  const DosingResult in_mg = result_of(dosed("mannitol", {{75, 9}, {155, 17}}));
  CHECK(in_mg.category.empty());
  CHECK_THAT(in_mg.outcome.text(), Contains("micrograms"));
  const DosingResult untimed = exercised({{"", 2.72}, {"", 3.15}});
  CHECK_FALSE(untimed.positive.has_value());
  CHECK_THAT(untimed.outcome.text(), Contains("its time"));
}

TEST_CASE("Mannitol is also positive by a fall between two doses") {
  const DosingResult result = result_of(dosed("mannitol", {{5e3, 1}, {15e3, 12}}));
  CHECK(result.positive == true);
  CHECK_FALSE(result.values.has("PD15_mg"));
}

TEST_CASE("A lab's settings move the categories, and a bad one is named") {
  std::vector<Recording> blows = dosed("methacholine", {{50, 14}, {100, 26}});
  blows[0].set("challenge_pd20_limits_ug", "400 60 25 6");
  CHECK(result_of(blows).category == "borderline");
  blows[0].set("challenge_pd20_limits_ug", "6 25 100 400");
  CHECK_THROWS_WITH(result_of(blows), Contains("challenge_pd20_limits_ug"));
}

TEST_CASE("A lab may count the smaller FEV1 after each dose") {
  std::vector<Recording> blows = dosed("methacholine", {{50, 14}, {100, 26}});
  blows[0].set("challenge_fev1", "smallest");
  // The smaller blows lie 1.25 % lower: 50 x 2^(4.75 / 12).
  CHECK(result_of(blows).values.at("PD20_ug") == near(65.8, 0.2));
}

TEST_CASE("A lab may change the contraindications that are unconfirmed") {
  const Dosing& challenge = *Registry::installed().dosing("methacholine");
  const auto asked = [&](const char* id, const Facts& keys) {
    const auto all = challenge.contraindications({.keys = keys});
    return *std::ranges::find(all, id, &Contraindication::id);
  };
  const Recording changed{
      {.keys = {{"challenge_infarction_months", "6"}, {"challenge_eye_surgery", "physician"}}}};
  CHECK_THAT(asked("infarction", {}).text.text(), Contains("last 3 months"));
  CHECK_THAT(asked("infarction", changed).text.text(), Contains("last 6 months"));
  CHECK_FALSE(asked("eye-surgery", {}).physician_may_agree);
  CHECK(asked("eye-surgery", changed).physician_may_agree);
}

TEST_CASE("The draft names a positive challenge, and takes the recovery for no response") {
  std::vector<Recording> blows = dosed("methacholine", {{50, 14}, {100, 26}});
  blows.push_back(blow_of(3.7, {Phase::post}));
  const Study study = analyse_study(blows, {});
  CHECK_THAT(text_of(study.interpretation.statements.front().text),
             Contains("the challenge is positive"));
  CHECK(study.interpretation.statement("bronchodilator") == nullptr);
  CHECK(result_tables(study).size() == 1);
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("PD20 is 70.7") && Contains("Diluent"));
}

TEST_CASE("A signed challenge reads the same without its plugin") {
  const std::vector<Recording> blows = dosed("methacholine", {{50, 14}, {100, 26}});
  Json result = signed_json(to_json(analyse_study(blows, {})));
  result["challenge"]["agent"] = "an agent whose plugin is gone";
  StudyRules rules;
  settle_missing_tests(result, blows, Registry::installed(), rules);
  REQUIRE(rules.settled_dosing);
  CHECK(Json::parse(to_json(analyse_study(blows, rules)))["challenge"] == result["challenge"]);
}

TEST_CASE("pftlab report reads a challenge from files") {
  const Scratch folder;
  std::vector<std::string> command{"report", "--json", "--out", folder / "report.pdf"};
  for (const Recording& blow : dosed("methacholine", {{50, 14}, {100, 26}}))
    command.push_back(folder.write(blow.source + ".csv", to_text(blow)));
  const Outcome made = run_pftlab(command);
  REQUIRE(made.status == 0);
  const auto json = nlohmann::json::parse(made.out);
  CHECK(json["challenge"]["agent"] == "methacholine");
  CHECK(json["challenge"]["PD20_ug"].get<double>() == near(70.7, 0.06));
  CHECK(json["challenge"]["category"] == "mild");
  CHECK(json["values"]["FEV1"].get<double>() == near(kFirst_L, 0.005));
}

TEST_CASE("The virtual asthmatic responds, the healthy patient does not, and the ill are refused") {
  const Scratch folder;
  const auto demo = [&](const char* patient, const char* protocol) {
    return run_pftlab(
        {"demo", "--patient", patient, "--protocol", protocol, "--out", folder.path()});
  };
  const auto study = [&] { return nlohmann::json::parse(read_file(folder / "study.json")); };
  REQUIRE(demo("asthma", "methacholine").status == 0);
  CHECK(study()["challenge"]["PD20_ug"].get<double>() ==
        near(study()["truth"]["PD20_ug"], 0, 0.25));
  CHECK_FALSE(study()["challenge"].contains("still_down"));
  for (const char* protocol : {"methacholine", "mannitol", "exercise"}) {
    REQUIRE(demo("healthy", protocol).status == 0);
    CHECK(study()["challenge"]["category"] == "normal");
  }
  const Outcome refused = demo("emphysema", "methacholine");
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Contains("under the 60 %"));
}

TEST_CASE("Concentrations give a PC20") {
  const auto at = [](double mg_mL, std::optional<double> dose_ug) {
    return Stage{.phase = Phase::dosed,
                 .agent = "methacholine",
                 .dose_ug = dose_ug,
                 .concentration_mg_mL = mg_mL};
  };
  for (const bool has_doses : {false, true}) {
    std::vector<Recording> blows = baseline_blows();
    for (const auto& [mg_mL, fall] : {std::pair(0.0, 0.0), {1, 0.1}, {4, 0.3}})
      blows.push_back(blow_of(kFirst_L * (1 - fall),
                              at(mg_mL, has_doses ? std::optional(25 * mg_mL) : std::nullopt)));
    const DosingResult result = result_of(blows);
    CHECK(result.values.at("PC20_mg_mL") == near(2, 0.01));
    CHECK(result.values.has("PD20_ug") == has_doses);
    CHECK(result.category == "mild");
  }
}

TEST_CASE(
    "A fall that does not hold, a rise after the diluent and a fall of conductance are named") {
  const auto said = [](const std::vector<Recording>& blows) {
    return result_of(blows).statement.text.text();
  };
  CHECK_THAT(said(dosed("methacholine", {{25, 5}, {50, 21}, {100, 8}})), Contains("did not hold"));
  CHECK_THAT(said(dosed("methacholine", {{25, 5}, {50, 21}}, 1.24 * kFirst_L)),
             Contains("rose by 24 %"));
  CHECK_THAT(said(dosed("methacholine", {{25, 5}, {50, 21}, {100, 30}})), !Contains("doubt"));

  for (const double sraw : {1.1, 2.5}) {
    std::vector<Recording> all = dosed("methacholine", {{100, 2}, {400, 6}});
    all.push_back(BoxRun{.sraw_kPa_s = 0.8}.recording());
    all.push_back(
        with_keys(BoxRun{.sraw_kPa_s = sraw}.recording(), keys_of(after("methacholine", 400))));
    CHECK((said(all).find("conductance fell") != std::string::npos) == (sraw > 2));
  }
}

}  // namespace pftlab::testing
