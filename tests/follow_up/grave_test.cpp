#include "typed_study.hpp"

namespace pftlab::testing {

TEST_CASE("Severe weakness is named and urgent at any age") {
  const auto [age, height, test, index] =
      GENERATE(table<const char*, const char*, std::string, std::string>(
          {{"76", "176", "mip", "MIP_cmH2O"},
           {"11", "145", "mip", "MIP_cmH2O"},
           {"58", "176", "snip", "SNIP_cmH2O"}}));
  TypedStudy one{.keys = {{"age_y", age}, {"height_cm", height}},
                 .spirometry = {},
                 .others = {{test, {{index, 24}}}}};
  CHECK_THAT(one.headline(), Catch::StartsWith("Inspiratory muscle strength is severely reduced"));
  CHECK(one.is_urgent());
  one.others[test] = {{index, 85}};
  CHECK_THAT(one.headline(), !Contains("reduced"));
  CHECK_FALSE(one.is_urgent());
}

TEST_CASE("In neuromuscular disease an FVC under half of predicted is urgent") {
  TypedStudy one{.spirometry = {{"FEV1", 1.7}, {"FVC", 2.0}}};
  CHECK_FALSE(one.is_urgent());
  one.keys = {{"condition", "neuromuscular"}};
  CHECK_THAT(one.said("urgent"), Contains("ventilation"));
}

TEST_CASE("A year past an equation hides no gross result") {
  TypedStudy old{.keys = {{"age_y", "87"}},
                 .spirometry = {{"FEV1", 2.5}, {"FVC", 3.4}},
                 .others = {{"dlco", {{"DLCO", 7}}}}};
  CHECK_THAT(old.headline(),
             Catch::StartsWith("Gas transfer is severely reduced") && Contains("at age 85"));
  old.others["dlco"] = {{"DLCO", 21}};
  CHECK_THAT(old.headline(), Catch::StartsWith("Normal"));
  old.keys = {{"age_y", "82"}};
  old.others = {{"plethysmography", {{"TLC", 3.9}}}};
  CHECK_THAT(old.headline(), Contains("TLC is low") && Contains("at age 80"));
  old.others = {{"plethysmography", {{"TLC", 6.6}}}};
  CHECK_THAT(old.headline(), Catch::StartsWith("Normal"));
  CHECK_THAT((TypedStudy{.spirometry = {}, .others = {{"dlco", {{"DLCO", 12}}}}}.headline()),
             Catch::StartsWith("Gas transfer is severely reduced"));
}

TEST_CASE("Dangerous blood is not corrected away") {
  const auto [key, dangerous, safe] = GENERATE(table<const char*, const char*, const char*>(
      {{"hb_g_dL", "6.8", "12"}, {"cohb_pct", "19", "4"}}));
  TypedStudy one{.keys = {{key, dangerous}}, .others = {{"dlco", {{"TLCO", 8}}}}};
  CHECK_THAT(one.headline(), Contains(dangerous));
  CHECK(one.is_urgent());
  one.keys = {{key, safe}};
  CHECK_THAT(one.headline(), Catch::StartsWith("Normal"));
}

TEST_CASE("A very small FVC has its degree, and is urgent the first time") {
  TypedStudy one{.spirometry = {{"FEV1", 1.0}, {"FVC", 1.2}}};
  CHECK_THAT(one.headline(),
             Contains("1.20 L (27 % of predicted)") || Contains("1.20 L (28 % of predicted)"));
  CHECK(one.is_urgent());
  one.history = "date,FEV1,FVC\n2023-05-02,1.02,1.22\n";
  CHECK_FALSE(one.is_urgent());
}

TEST_CASE("The causes of a low gas transfer fit the whole study and the person") {
  const auto cause = [](const TypedStudy& one) { return one.said("gas_transfer"); };
  const Values small{{"FEV1", 2.2}, {"FVC", 2.7}};
  CHECK_THAT(cause({.spirometry = small,
                    .others = {{"plethysmography", {{"TLC", 4.25}}},
                               {"dlco", {{"TLCO", 5.6}, {"VA", 3.65}}}}}),
             Contains("interstitial") && !Contains("expanded"));
  CHECK_THAT(cause({.spirometry = small,
                    .others = {{"plethysmography", {{"TLC", 4.0}}},
                               {"dlco", {{"TLCO", 6.5}, {"VA", 3.4}}}}}),
             Contains("not fully expanded"));
  const Values obstructed{{"FEV1", 1.5}, {"FVC", 3.6}};
  CHECK_THAT(cause({.spirometry = obstructed,
                    .others = {{"plethysmography", {{"TLC", 7.4}}},
                               {"dlco", {{"TLCO", 6.6}, {"VA", 3.6}}}}}),
             Contains("best parts") && !Contains("sound"));
  CHECK_THAT(cause({.spirometry = obstructed,
                    .others = {{"plethysmography", {{"TLC", 7.4}}},
                               {"dlco", {{"TLCO", 7.2}, {"VA", 3.9}}}}}),
             Contains("best parts") && !Contains("outside"));
  CHECK_THAT(cause({.others = {{"plethysmography", {{"TLC", 6.9}}}, {"dlco", {{"TLCO", 4.1}}}}}),
             Contains("vascular") && Contains("early fibrosis") && Contains("emphysema with") &&
                 Contains("anaemia"));
  TypedStudy emphysema{.spirometry = obstructed, .others = {{"dlco", {{"TLCO", 4}}}}};
  CHECK_THAT(cause(emphysema), Contains("emphysema") && !Contains("alpha"));
  emphysema.keys = {{"smoking", "never"}};
  CHECK_THAT(cause(emphysema), Contains("alpha-1"));
  CHECK_THAT(cause({.keys = {{"age_y", "12"}, {"height_cm", "150"}},
                    .spirometry = {{"FEV1", 1.4}, {"FVC", 2.6}},
                    .others = {{"dlco", {{"TLCO", 3.5}}}}}),
             Contains("bronchiolitis") && !Contains("emphysema"));
}

TEST_CASE("Pregnancy is not obesity") {
  TypedStudy one{
      .keys = {{"sex", "female"}, {"age_y", "30"}, {"height_cm", "165"}, {"weight_kg", "87"}},
      .spirometry = {{"FEV1", 3.1}, {"FVC", 3.7}},
      .others = {{"plethysmography", {{"TLC", 5}, {"FRC", 1.6}, {"RV", 1.3}, {"ERV", 0.29}}}}};
  CHECK_FALSE(one.said("obesity").empty());
  one.keys.push_back({"pregnant", "yes"});
  CHECK_THAT(one.study().interpretation.draft(), Contains("pregnancy") && !Contains("obesity"));
}

TEST_CASE("One breath gets one verdict") {
  const Study study =
      TypedStudy{.spirometry = {{"FEV1", 2.7}, {"FVC", 3.3}}, .others = {{"slow", {{"VC", 3.35}}}}}
          .study();
  CHECK(study.reading.references.set_for("VC")->id == study.reading.references.set_for("FVC")->id);
  CHECK_THAT(study.interpretation.draft(), Catch::StartsWith("Normal"));
}

TEST_CASE("A TLC that is low only by European equations is doubted without a group") {
  TypedStudy one{.spirometry = {{"FEV1", 2.9}, {"FVC", 3.6}},
                 .others = {{"plethysmography", {{"TLC", 5.2}}}}};
  CHECK_FALSE(one.said("reference_ancestry").empty());
  one.keys = {{"group", "caucasian"}};
  CHECK(one.said("reference_ancestry").empty());
}

TEST_CASE("A typed peak flow shows a central airway, which is urgent while it is new") {
  TypedStudy one{.spirometry = {{"FEV1", 2.5}, {"FVC", 4.0}, {"PEF", 2.9}}};
  CHECK_THAT(one.headline(), Contains("central airway"));
  CHECK(one.is_urgent());
  one.history = "date,FEV1,PEF\n2023-05-02,2.55,3.0\n";
  CHECK_FALSE(one.is_urgent());
  one.spirometry = {{"FEV1", 2.5}, {"FVC", 4.0}, {"PEF", 6.5}};
  CHECK(one.said("central_airway").empty());
}

TEST_CASE("FEV1 and gas transfer are given after a resection") {
  TypedStudy one{.keys = {{"segments_removed", "3"}}, .others = {{"dlco", {{"TLCO", 9}}}}};
  const Study study = one.study();
  CHECK(study.interpretation.statement("postoperative")->values.at("FEV1_postoperative_pct") ==
        near(study.interpretation.scores.fev1->percent() * 16 / 19, 1e-9));
  CHECK_THAT(one.said("postoperative"), Contains("a low risk"));
  one.keys = {{"segments_removed", "10"}};
  one.others["dlco"] = {{"TLCO", 5}};
  CHECK_THAT(one.said("postoperative"), Contains("a high risk"));
  one.others.clear();
  CHECK_THAT(one.said("postoperative"), Contains("cannot be judged without gas transfer"));
}

}  // namespace pftlab::testing
