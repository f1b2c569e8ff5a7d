#include <nlohmann/json.hpp>

#include "apps/services/report/report.hpp"
#include "apps/services/study/analysis/study.hpp"
#include "modules/gas_transfer/gli_2017.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/drawn_breath.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"

namespace pftlab::testing {
namespace {

/// A man whose predicted TLCO is about 9, and VA about 6.2 L.
Study study_of(const DrawnBreath& breath, const std::vector<Key>& keys = {},
               std::vector<Recording> others = {}) {
  others.push_back(with_keys(
      with_keys(breath.recording(), {{"sex", "male"}, {"age_y", "50"}, {"height_cm", "175"}}),
      keys));
  return analyse_study(others, {});
}

std::string said_of(const Study& study) {
  return study.interpretation.statement("gas_transfer")->text.text();
}

}  // namespace

TEST_CASE("GLI 2017 meets its published values and the official calculator") {
  NEEDS_SHARED_DATA();
  Registry::installed();
  const References set;
  for (const std::string table : {"expected_values", "official_calculator_values"}) {
    int count = 0;
    for (const Row& row : shared_rows("reference/" + table + ".csv")) {
      if (row.at("set") != "gli2017" ||
          !plausible_height(row.number("height_cm"), row.number("age_y")))
        continue;
      // The calculator rounds to three decimals.
      const double rounding = row.at("peer") == "official" ? 5e-4 : 0;
      ++count;
      const std::string index = row.at("index") == "KCO_SI" ? "KCO" : row.at("index");
      INFO(table << ": " << index << ", " << row.at("sex") << " of " << row.at("age_y"));
      const auto ours = std::get<Prediction>(set.predict(
          index, {parse_sex(row.at("sex")), row.number("age_y"), row.number("height_cm")}));
      for (const auto& [column, value] :
           {std::pair("predicted", ours.predicted), {"lln", ours.lln}, {"uln", ours.uln}}) {
        if (!row.at(column).empty())
          CHECK(value == near(row.number(column), rounding + 2e-4 * value));
      }
      if (!row.at("z").empty())
        CHECK(ours.z(row.number("measured")) == near(row.number("z"), 0.005));
    }
    CHECK(count > 20);
  }
  CHECK(std::holds_alternative<Phrase>(set.predict("TLCO", {Sex::male, 86, 175})));
}

TEST_CASE("The statement reads TLCO with VA and KCO") {
  CHECK_THAT(said_of(study_of({})), Contains("is normal"));
  CHECK_THAT(said_of(study_of({.tlco = 14})), Contains("is raised"));
  CHECK_THAT(said_of(study_of({.tlco = 5})),
             Contains("moderately reduced") && Contains("vascular"));
  CHECK_THAT(said_of(study_of({.va_L = 3.5, .tlco = 3.5, .inspired_L = 2.4})),
             Contains("severely reduced") && Contains("interstitial"));
  CHECK_THAT(said_of(study_of({.va_L = 3, .tlco = 6.2, .inspired_L = 1.6})),
             Contains("not fully expanded"));
  CHECK_THAT(said_of(study_of({.va_L = 3, .tlco = 5, .inspired_L = 1.6})),
             Contains("interstitial disease"));
  CHECK_THAT(said_of(study_of({}, {{"age_y", "88"}})), Contains("at age 85, the nearest"));
  CHECK_THAT(said_of(study_of({.tlco = 0})), Contains("no value that can be trusted"));
}

TEST_CASE("A TLC from before the bronchodilator is held against the VA after it") {
  const Study study = study_of({.va_L = 6.5}, {{"phase", "post"}}, {BoxRun().recording()});
  CHECK_THAT(said_of(study), Contains("VA lies above TLC"));
}

TEST_CASE("Hb and COHb scale the prediction, and the report shows both") {
  const Study study = study_of({.tlco = 6.3}, {{"hb_g_dL", "10"}, {"cohb_pct", "7"}});
  const auto predicted = [&](const char* index) {
    return study.reading.references.score(index, 6.3, study.person.subject)->prediction.predicted;
  };
  CHECK(predicted("TLCO_Hb") / predicted("TLCO") == near(0.841 * 0.950, 5e-4));
  CHECK_THAT(said_of(study), Contains("is normal") && Contains("Hb or COHb explains"));
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("TLCO Hb") && Contains("TLCO raw") &&
                                                     Contains("Hb 10.0 g/dL") && !Contains("DLCO"));
}

TEST_CASE("A lab may choose traditional units") {
  const Study study = study_of({}, {{"transfer_units", "traditional"}});
  CHECK(*value_of(study.baseline().values, "DLCO") == near(26.22, 0, 0.01));
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("mL/min/mmHg") && !Contains("mmol"));
}

TEST_CASE("Values from another device get their second unit, and must agree with each other") {
  const auto completed = [](const Values& typed) {
    Recording entry = with_keys({}, {fact::kTypedFrom("Virtual device"), fact::kSex("male"),
                                     fact::kAge(50), fact::kHeight(175)});
    entry.set_channel(std::string(kTypedChannel), {{0, 0}, 1});
    for (const auto& [index, value] : typed) entry.set(fact::kTypedValue.name(index), value);
    return with_views(
        analysed("dlco", {entry},
                 {.context = {.subject = {.sex = Sex::male, .age_y = 50, .hb_g_dL = 10}}})
            .values);
  };
  const Values values = completed({{"DLCO", 26.22}, {"VA", 6}});
  CHECK(values.at("TLCO") == near(8.777, 0.002));
  CHECK(values.at("KCO") == near(1.463, 0.001));
  CHECK(values.has("TLCO_Hb"));
  CHECK_FALSE(completed({{"TLCO", 8}}).has("KCO"));
  CHECK_THROWS_WITH(completed({{"TLCO", 8}, {"DLCO", 8}}), Contains("give only one"));
  CHECK_THROWS_WITH(completed({{"TLCO", 18}, {"VA", 3}}), Contains("check their units"));
  CHECK_THROWS_WITH(completed({{"TLCO", 30}}), Contains("is not plausible in mmol"));
}

TEST_CASE("The demo measures every virtual patient, and its drafts tell them apart") {
  const auto [patient, words] =
      GENERATE(table<std::string, std::string>({{"healthy", "is normal"},
                                                {"child", "is normal"},
                                                {"copd", "points to emphysema"},
                                                {"emphysema", "points to emphysema"},
                                                {"asthma", "favours asthma"},
                                                {"fibrosis", "suggests interstitial disease"},
                                                {"obese", "usual in obesity"},
                                                {"weak", "weak respiratory muscles"},
                                                {"mixed", "Measure TLC"},
                                                {"central", "central airway"}}));
  INFO(patient);
  const Scratch out;
  REQUIRE(run_pftlab({"demo", "--protocol", "dlco", "--patient", patient, "--out", out.path()})
              .status == 0);
  const auto study = nlohmann::json::parse(read_file(out / "study.json"));
  // The pockets of emphysema are not reached in one breath.
  const bool is_uneven = patient == "emphysema";
  for (const char* index : {"TLCO", "DLCO", "VA"})
    CHECK(study["values"].at(index).get<double>() / study["truth"].at(index).get<double>() ==
          near(is_uneven ? 0.86 : 1, 0.05));
  std::string said;
  for (const auto& statement : study["statements"])
    said += statement["id"] == "gas_transfer" ? statement["text"].get<std::string>() : "";
  CHECK_THAT(said, Contains(words));
  CHECK((said.find("interstitial") != std::string::npos) == (patient == "fibrosis"));
}

}  // namespace pftlab::testing
