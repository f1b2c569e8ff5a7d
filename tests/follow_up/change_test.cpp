#include "apps/services/report/report.hpp"
#include "tests/support/scratch.hpp"
#include "typed_study.hpp"

namespace pftlab::testing {

TEST_CASE(
    "A fall is counted from the best recent visits, and after a transplant from the baseline") {
  TypedStudy one{
      .spirometry = {{"FEV1", 2.6}, {"FVC", 3.7}},
      .history = "date,FEV1\n2022-11-01,2.2\n2023-05-01,3.4\n2023-10-01,3.5\n2024-02-01,3.45\n"};
  CHECK_THAT(one.said("decline"), Contains("FEV1 has fallen by 0.90 L") && Contains("2023-10-01"));
  CHECK_THAT(one.headline(), Catch::StartsWith("Lung function is declining"));
  CHECK(one.is_urgent());
  one.keys = {{"condition", "transplant"}};
  CHECK_THAT(one.said("decline"),
             Contains("25 % under its baseline") && Contains("chronic dysfunction"));
  one.spirometry = {{"FEV1", 3.1}, {"FVC", 4.2}};
  CHECK_THAT(one.said("decline"), Contains("11 % under") && Contains("search"));
  CHECK_FALSE(one.is_urgent());
  one.spirometry = {{"FEV1", 3.35}, {"FVC", 4.4}};
  CHECK(one.said("decline").empty());
  CHECK_THAT(one.said("stable"), Contains("2024-02-01"));
}

TEST_CASE("Gas transfer and pressures are followed, in either unit") {
  TypedStudy one{.others = {{"dlco", {{"TLCO", 7.3}}}},
                 .history = GENERATE("date,FEV1,TLCO\n2024-01-02,3.5,10.4\n",
                                     "date,FEV1,DLCO\n2024-01-02,3.5,31.1\n")};
  CHECK_THAT(one.said("decline"), Contains("TLCO has fallen") && !Contains("FEV1"));
  one.others["dlco"] = {{"TLCO", 9.8}};
  CHECK(one.said("decline").empty());
  one = {.others = {{"mip", {{"MIP_cmH2O", 52}}}}, .history = "date,MIP_cmH2O\n2023-05-02,90\n"};
  CHECK_THAT(one.said("decline"), Contains("MIP has fallen"));
  one.others["mip"] = {{"MIP_cmH2O", 78}};
  CHECK(one.said("decline").empty());
}

TEST_CASE(
    "Fibrosis progresses by points of predicted, if it is known or the results have its pattern") {
  TypedStudy one{.spirometry = {{"FEV1", 2.35}, {"FVC", 2.8}},
                 .others = {{"dlco", {{"TLCO", 4.5}}}},
                 .history = "date,FVC\n2023-06-02,3.15\n"};
  CHECK_THAT(one.said("decline"),
             Contains("pattern of fibrosis") && Contains("8 points of predicted"));
  one.others.clear();
  CHECK(one.said("decline").empty());
  one.keys = {{"condition", "copd fibrosis"}};
  CHECK_THAT(one.said("decline"), Contains("progression of the fibrosis"));
  one.spirometry = {{"FEV1", 2.5}, {"FVC", 3.02}};
  CHECK(one.said("decline").empty());
}

TEST_CASE("A steady fast fall has its rate") {
  TypedStudy one{.spirometry = {{"FEV1", 2.7}, {"FVC", 3.3}},
                 .history = "date,FVC\n2023-11-02,3.9\n2024-01-10,3.6\n"};
  CHECK_THAT(one.said("decline"), Contains("FVC has fallen by 0.60 L") && Contains("mL a year"));
  one.history = "date,FVC\n2023-11-02,3.5\n2024-02-02,3.4\n";
  CHECK(one.said("decline").empty());
}

TEST_CASE("Neither a visit in childhood nor a height that has shrunk silences a fall") {
  const TypedStudy young{
      .keys = {{"age_y", "24"}},
      .history = "date,height_cm,FEV1\n2010-05-02,138,1.9\n2023-05-02,176,4.4\n"};
  CHECK_THAT(young.said("decline"), Contains("0.90 L"));
  TypedStudy shrunk{.spirometry = {{"FEV1", 2.9}, {"FVC", 3.9}},
                    .history = "date,height_cm,FEV1\n2023-05-02,180,3.55\n"};
  CHECK_FALSE(shrunk.said("check_height").empty());
  CHECK_FALSE(shrunk.said("decline").empty());
  const TypedStudy grown{.keys = {{"age_y", "12"}, {"height_cm", "150"}},
                         .spirometry = {{"FEV1", 2.5}, {"FVC", 2.9}},
                         .history = "date,height_cm,FEV1\n2022-05-02,138,2.0\n"};
  CHECK_FALSE(grown.said("stable").empty());
}

TEST_CASE("Values after a bronchodilator are compared with their like") {
  TypedStudy one{.spirometry = {{"FEV1", 2.6}, {"FVC", 4.2}},
                 .after = {{"FEV1", 2.8}, {"FVC", 4.3}},
                 .history = "date,FEV1_post\n2023-05-02,3.6\n"};
  CHECK_THAT(one.said("decline"), Contains("FEV1 after the bronchodilator has fallen by 0.80 L"));
  one.after = {{"FEV1", 3.5}, {"FVC", 4.5}};
  CHECK_FALSE(one.said("stable").empty());
  one.after = {};
  CHECK_THAT(one.said("not_compared"), Contains("3.60 L"));
}

TEST_CASE("A rise is said, and an old fall is not called present") {
  CHECK_THAT((TypedStudy{.spirometry = {{"FEV1", 3.1}, {"FVC", 4.2}},
                         .history = "date,FEV1\n2023-05-02,2.0\n"}
                  .said("improvement")),
             Contains("risen by 1.10 L"));
  const TypedStudy level{
      .history = "date,FEV1\n2013-05-02,5.0\n2014-05-02,3.75\n2019-05-02,3.6\n2023-05-02,3.55\n"};
  CHECK(level.said("decline").empty());
  CHECK_FALSE(level.said("stable").empty());
  CHECK_THAT(level.headline(), Catch::StartsWith("Normal"));
}

TEST_CASE("Only the earlier values that were typed are marked so") {
  const TypedStudy today{.others = {{"dlco", {{"TLCO", 9}}}}};
  StudyRules rules;
  rules.earlier = {{.date = parse_date("2023-05-02"),
                    .values = {{"FEV1", 3.5}, {"TLCO", 9.1}},
                    .typed = {"TLCO"}}};
  CHECK_THAT(
      analyse_study(today.recordings(), rules).interpretation.statement("typed")->text.text(),
      Contains("were typed (TLCO)."));
}

TEST_CASE("A report shows the earlier visits without being asked, and its draft has lines") {
  const Study study = TypedStudy{.spirometry = {{"FEV1", 1.9}, {"FVC", 3.7}},
                                 .others = {{"dlco", {{"TLCO", 5}}}},
                                 .history = "date,FEV1,DLCO\n2023-05-02,2.5,20\n"}
                          .study();
  CHECK_THAT(pdf_text(render_report(study, {.earlier = study.earlier})),
             Contains("Over time") && Contains("2023-05-02") && Contains("6.70"));
  const auto lines = split(study.interpretation.draft(), "\n");
  REQUIRE(lines.size() == 6);
  CHECK_THAT(lines[1], Catch::StartsWith("FEV1 is 1.90 L"));
  CHECK_THAT(lines[2], Catch::StartsWith("Gas transfer"));
  CHECK_THAT(lines[3], Catch::StartsWith("FEV1 has fallen"));
}

}  // namespace pftlab::testing
