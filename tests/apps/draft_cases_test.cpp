#include <cmath>

#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

using namespace std::chrono_literals;

const Subject kManOf55{Sex::male, 55, 176};

/// An exponential blow with this FEV1, that is stopped after `seconds`.
Blow blow_with(double fev1_L, double fvc_L, double seconds = 14) {
  return {fvc_L, -1 / std::log(1 - fev1_L / fvc_L), 1, 0.04, seconds};
}

/// Three of them.
std::vector<Recording> blows(const Blow& blow, const std::vector<Key>& keys = {}) {
  std::vector<Recording> three;
  for (unsigned seed = 1; seed <= 3; ++seed)
    three.push_back(with_keys(with_noise(blow.as_flow(), "flow_L_s", 0.001, seed), keys));
  return three;
}

Study study_of_man(std::vector<Recording> first, const std::vector<Recording>& more = {},
                   const std::vector<Key>& keys = {}, const StudyRules& rules = {}) {
  first.insert(first.end(), more.begin(), more.end());
  first[0] = with_keys(
      with_keys(
          first[0],
          {{"sex", "male"}, {"age_y", "55"}, {"height_cm", "176"}, {"test_date", "2024-05-02"}}),
      keys);
  return analyse_study(first, rules);
}

std::string ids_of(const Interpretation& draft) {
  std::string ids = " ";
  for (const Statement& statement : draft.statements) ids += statement.id + " ";
  return ids;
}

Measurements spirometry(double fev1_L, double fvc_L, const Values& more = {}) {
  Measurements measured{{{"FEV1", fev1_L}, {"FVC", fvc_L}, {"FEV1_FVC", fev1_L / fvc_L}}};
  for (const auto& [index, value] : more) measured.values.set(index, value);
  measured.values.set_ratio("RV_TLC", "RV", "TLC");
  return measured;
}

const std::vector<Key> kAfter{{"phase", "post"}};

}  // namespace

TEST_CASE("A healthy, well-tested person gets two lines") {
  CHECK(ids_of(study_of_man(blows(blow_with(3.5, 4.4))).interpretation) == " pattern quality ");
}

TEST_CASE("A fall after the bronchodilator is named, and is not normal") {
  const Interpretation draft =
      study_of_man(blows(blow_with(3.0, 3.9)), blows(blow_with(2.3, 3.0), kAfter)).interpretation;
  CHECK_THAT(text_of(draft.statement("fall_after_bronchodilator")->text),
             Contains("FEV1 falls by 0.70 L"));
  CHECK_THAT(draft.draft(), !Contains("Normal") && !Contains("No significant response"));
}

TEST_CASE("Obstruction that the bronchodilator uncovers is named") {
  const Interpretation draft =
      interpret({Sex::female, 60, 163}, spirometry(1.9, 2.7), spirometry(2.1, 3.6), {});
  CHECK_THAT(ids_of(draft), Contains(" obstruction_after_bronchodilator "));
  CHECK_THAT(text_of(draft.statements.front().text), Contains("obstruction appears"));
}

TEST_CASE("Blowing longer is no response, but a larger breath is") {
  const Interpretation longer =
      study_of_man(blows(blow_with(1.3, 4, 4)), blows(blow_with(1.3, 4, 12), kAfter))
          .interpretation;
  CHECK_THAT(ids_of(longer), Contains(" longer_blow "));
  CHECK_THAT(longer.draft(), !Contains("ignificant response"));
  const Interpretation larger =
      study_of_man(blows(blow_with(1.3, 3, 8)), blows(blow_with(1.5, 4, 14), kAfter))
          .interpretation;
  CHECK_THAT(larger.draft(), Contains("Significant response") && !Contains("longer"));
}

TEST_CASE("A response of the volumes is said") {
  const Interpretation draft =
      interpret(kManOf55, spirometry(1.5, 3.2, {{"TLC", 8}, {"RV", 4.6}, {"sRaw", 3}}),
                spirometry(1.5, 3.3, {{"TLC", 7.9}, {"RV", 3.9}, {"sRaw", 1.5}}), {});
  CHECK_THAT(text_of(draft.statement("volume_response")->text),
             Contains("RV falls by 0.70 L and sRaw falls by 50 %"));
}

TEST_CASE("Short blows do not pass for restriction") {
  Blow cut{3.23, 0.875, 1, 0.04, 2};
  const Study study = study_of_man(blows(cut), {slow_manoeuvre(2.9, 1.2)});
  CHECK(study.before().values.at("FVC") == near(2.9, 0.05));
  CHECK_THAT(ids_of(study.interpretation),
             Contains(" slow_vc_larger ") && Contains(" no_plateau "));
  CHECK(study.interpretation.pattern == Pattern::obstruction);
  CHECK_THAT(study.interpretation.draft(), !Contains("ossible restriction"));
}

TEST_CASE("Lying and sitting blows are two stages, and the headline knows of the fall") {
  const Study study =
      study_of_man(blows(blow_with(3, 3.8)), blows(blow_with(1.8, 2.3), {{"posture", "supine"}}));
  CHECK(study.stages.size() == 2);
  CHECK_THAT(text_of(study.interpretation.statement("supine_fall")->text), Contains("39 %"));
  CHECK_THAT(text_of(study.interpretation.statements.front().text), Contains("lying down"));
}

TEST_CASE("A flat inspiratory limb is named, and a lazy or a sagging one is not") {
  const auto draft_with = [](const std::function<double(double)>& inspired_L_s) {
    const Recording one = Blow{4.4, 0.6, 1, 0.04, 7}.edited(
        [&](double since_s, double flow) {
          return since_s < 7 ? flow : -inspired_L_s(since_s - 7);
        },
        7);
    return study_of_man({one}).interpretation;
  };
  const Interpretation flat =
      draft_with([](double time_s) { return time_s < 4.4 / 1.2 ? 1.2 : 0; });
  REQUIRE(flat.statement("central_airway") != nullptr);
  CHECK_THAT(text_of(flat.statement("central_airway")->text), Contains("variable extrathoracic"));
  CHECK(draft_with([](double time_s) {
          return time_s < 5.3 ? 1.3 * std::sin(time_s * std::numbers::pi / 5.3) : 0;
        }).statement("central_airway") == nullptr);
  CHECK(interpret(kManOf55,
                  {{{"FEV1_PEF", 10.7}, {"FEV1_FEV0.5", 1.6}, {"PEF", 1.2}, {"FEF50", 0.3}}}, {},
                  {})
            .statement("central_airway") == nullptr);
}

TEST_CASE("A fast decline inside the limits is named, and ageing is not") {
  const auto draft_after = [](const std::vector<double>& fev1_L) {
    StudyRules rules;
    for (int year = 0; year < 4; ++year)
      rules.earlier.push_back({std::chrono::year(2020 + year) / 5 / 2,
                               {Sex::male, 51 + year, 176},
                               {{"FEV1", fev1_L.at(year)}}});
    return study_of_man(blows(blow_with(3.2, 4.2)), {}, {}, rules).interpretation;
  };
  CHECK_THAT(
      draft_after({3.9, 3.7, 3.55, 3.4}).draft(),
      Contains("FEV1 has fallen by 0.70 L (18 %) since 2020-05-02, steadily, at 170 mL a year") &&
          !Contains("Normal"));
  CHECK(draft_after({3.4, 3.25, 3.35, 3.2}).statement("decline") == nullptr);
}

TEST_CASE("No change is claimed across methods, and each point shows its own") {
  const Study study = study_of_man({BoxRun{.frc_L = 4.1}.recording()});
  const std::vector<Visit> earlier{{2023y / 5 / 2, kManOf55, {{"TLC", 5.4}}, 0, "helium"}};
  const std::string text =
      pdf_text(render_report(study, {.pages = {"trends"}, .earlier = earlier}));
  CHECK_THAT(text, Contains("no change is claimed") && Contains("5.40 helium") &&
                       Contains("6.60 box") && !Contains("TLC +1.2"));
}

TEST_CASE("Dysanapsis is offered only to the young or the never-smoker") {
  const auto [age, smoking, offered] = GENERATE(table<std::string, std::string, bool>(
      {{"65", "20 a day", false}, {"65", "", false}, {"65", "Never", true}, {"30", "", true}}));
  const Interpretation draft =
      study_of_man(blows(blow_with(3.7, 6.0)), {}, {{"age_y", age}, {"smoking", smoking}})
          .interpretation;
  CHECK(draft.pattern == Pattern::obstruction);
  CHECK((draft.statement("dysanapsis") != nullptr) == offered);
}

TEST_CASE("The headline does not say normal above air trapping") {
  const Interpretation draft =
      interpret(kManOf55, spirometry(3.1, 3.9, {{"TLC", 7.2}, {"RV", 3.2}}), {}, {});
  CHECK(draft.pattern == Pattern::normal);
  CHECK_THAT(text_of(draft.statements.front().text),
             Contains("air trapping") && !Contains("Normal"));
}

TEST_CASE("Volumes that have no prediction are described, and not asked for") {
  const Interpretation draft =
      interpret({Sex::male, 82, 176}, spirometry(1.9, 2.3, {{"TLC", 6}, {"RV", 3.3}}), {}, {});
  CHECK_THAT(text_of(draft.statement("outside_reference")->text), Contains("RV/TLC is 0.55"));
  CHECK_THAT(draft.draft(), !Contains("needed"));
}

TEST_CASE("The sentence on quality covers every grade on the page") {
  const Study study = study_of_man(blows(blow_with(3.5, 4.4)), {BoxRun{.pant_Hz = 3}.recording()});
  CHECK_THAT(text_of(study.interpretation.statement("quality")->text),
             Contains("grade F for") && Contains("by box") && !Contains("met the standards"));
}

TEST_CASE("Unusable blows give no pattern, and say what is needed") {
  std::vector<Recording> spoilt = blows(blow_with(3.5, 4.4), {{"overrule", "1=rejected:a leak"}});
  const Interpretation draft = study_of_man(spoilt).interpretation;
  CHECK_FALSE(draft.pattern);
  CHECK_THAT(text_of(draft.statements.front().text), Contains("Repeat spirometry"));
}

TEST_CASE("A height that is in doubt is named") {
  const Measurements healthy = spirometry(3.6, 4.6, {{"TLC", 7}, {"RV", 2.1}});
  CHECK_THAT(ids_of(interpret({Sex::male, 55, 150}, healthy, {}, {})),
             Contains(" check_height ") && !Contains("large_lungs"));
  CHECK_THAT(text_of(study_of_man(blows(blow_with(2.2, 2.8)), {},
                                  {{"height_cm", "152"}, {"arm_span_cm", "177"}})
                         .interpretation.statement("check_height")
                         ->text),
             Catch::Matches(R"(.*172 cm.*z is -2\.\d+ for FEV1.*)"));
  CHECK(interpret(kManOf55, healthy, {}, {}, {.earlier = {{2023y / 1 / 1, {Sex::male, 54, 167}}}})
            .statement("check_height") != nullptr);
  CHECK(interpret(kManOf55, healthy, {}, {}, {.weight_kg = 7.5}).statement("check_height") !=
        nullptr);
  CHECK(interpret(kManOf55, healthy, {}, {}, {.weight_kg = 150, .arm_span_cm = 184})
            .statement("check_height") == nullptr);
}

TEST_CASE("A child's arm span is their height") {
  CHECK(study_of_man({Blow{2}.as_flow()}, {},
                     {{"age_y", "9"}, {"height_cm", ""}, {"arm_span_cm", "134"}})
            .person.subject.height_cm == 134);
}

TEST_CASE("European volumes in someone of another group are flagged") {
  const Measurements small = spirometry(3, 3.6, {{"TLC", 5.1}, {"RV", 1.5}});
  CHECK(interpret({Sex::male, 55, 176, "seasian"}, small, {}, {}).statement("reference_ancestry") !=
        nullptr);
  CHECK(
      interpret({Sex::male, 55, 176, "caucasian"}, small, {}, {}).statement("reference_ancestry") ==
      nullptr);
}

TEST_CASE(
    "An FVC and the same volume as VC get one verdict, and other indices name their equations") {
  const Study study = study_of_man(blows(blow_with(2.9, 3.5)), {slow_manoeuvre(2.5, 1)});
  const std::vector<ResultTable> tables = result_tables(study);
  CHECK_THAT(tables.at(0).sources.text(), Contains("GLI Global"));
  CHECK_THAT(tables.at(0).remarks.back().text(),
             Contains("PEF by Kuster") && Contains("FEV1/VC by ECSC"));
  CHECK_THAT(tables.at(0).remarks.back().text(), Contains("; IC by GLI 2021"));
  CHECK_FALSE(std::ranges::find(tables.at(0).rows, "VC", &ResultRow::index)->is_abnormal(3.5));
  CHECK(study.interpretation.statements.front().text.text() == "Normal spirometry.");
}

TEST_CASE("Weakness and obesity are told from other restriction") {
  const auto ids = [](const Values& volumes, double weight_kg) {
    return ids_of(
        interpret(kManOf55, spirometry(1.9, 2.2, volumes), {}, {}, {.weight_kg = weight_kg}));
  };
  CHECK_THAT(ids({{"TLC", 5.2}, {"FRC", 3.4}, {"RV", 3}, {"ERV", 0.4}}, 75),
             Contains(" weakness ") && !Contains("obesity"));
  CHECK_THAT(ids({{"TLC", 4.6}, {"FRC", 2}, {"RV", 1.8}, {"ERV", 0.2}}, 136),
             Contains(" obesity ") && !Contains("weakness"));
  CHECK_THAT(ids({{"TLC", 3.3}, {"FRC", 1.8}, {"RV", 1.1}, {"ERV", 0.7}}, 75),
             Contains(" simple_restriction ") && !Contains("weakness"));
}

TEST_CASE("Possible restriction is not graded") {
  CHECK_THAT(interpret(kManOf55, spirometry(1.9, 2.2), {}, {}).draft(),
             Contains("Possible restriction") && !Contains("moderate"));
}

TEST_CASE("The predicted loop reaches the predicted PEF, and holds the predicted FEV1") {
  const Study study = study_of_man({Blow().as_flow()});
  const Values predicted = References().predicted_values({"PEF", "FEV1"}, kManOf55);
  const std::vector<Point> loop = predicted_curve(study, Plot::Kind::flow_volume)->points;
  CHECK(std::ranges::max(loop, {}, &Point::y).y == near(predicted.at("PEF"), 0, 0.02));
  const std::vector<Point> curve = predicted_curve(study, Plot::Kind::volume_time)->points;
  CHECK(std::ranges::lower_bound(curve, 0.999, {}, &Point::x)->y ==
        near(predicted.at("FEV1"), 0.01));
}

TEST_CASE(
    "The report gives the birth date, the request, earlier values and the wait, on one page") {
  std::vector<Recording> after =
      blows(blow_with(2.4, 4), {{"phase", "post"}, {"minutes_since_bronchodilator", "17"}});
  after.insert(after.end(), {Dilution{.frc_L = 2.9}.recording(), BoxRun().recording(),
                             slow_manoeuvre(2.6, 1.3)});
  const Study study = study_of_man(
      blows(blow_with(2.1, 3.8)), after,
      {{"birth_date", "1969-03-01"}, {"referrer", "Virtual clinic"}, {"indication", "Cough"}});
  const std::string text = pdf_text(render_report(
      study, {.earlier = {{2023y / 5 / 2, kManOf55, {{"FEV1", 2.2}, {"TLC", 5.6}}, 0, "box"}}}));
  CHECK(text.find("Physician:") < text.find('\f'));
  for (const char* words : {"1969-03-01", "Referred by Virtual clinic", "Indication: Cough",
                            "bronchodilator: Forced spirometry 17 min", "2023-05-02: FEV1 2.20 L"})
    CHECK_THAT(text, Contains(words));
}

}  // namespace pftlab::testing
