#include "apps/services/tables/equation_file.hpp"
#include "apps/services/tables/interpret_table.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"

namespace pftlab::testing {
namespace {

std::vector<Row> interpreted(TextLines lines, const TableOptions& options = {}) {
  std::string csv;
  interpret_table(std::move(lines), options, [&](std::string_view piece) { csv += piece; });
  return read_rows(TextLines::from_text("out", csv));
}

std::vector<Row> interpreted(const std::string& text, const TableOptions& options = {}) {
  return interpreted(TextLines::from_text("in.csv", text), options);
}

}  // namespace

TEST_CASE("A table gives the same numbers under common headers and units") {
  const std::string text =
      GENERATE("sex,age_y,height_cm,FEV1,FVC\nmale,55,176,1.9,3.8\n",
               "Gender;AGE;Height (m);fev1_ml;FVC [L];FEV1/FVC %\nM;55;1,76;1900;3,8;50\n",
               "Survey 2024\n\nsex\tdob\tdate\theight\tfev1\tfvc\nMale\t25.03.1969\t25 Mar "
               "2024\t176\t1.9\t3.8\n");
  const Row row = interpreted(text).at(0);
  const Score expected = *References().score("FEV1", 1.9, {Sex::male, 55, 176});
  CHECK(row.number("FEV1_z") == near(expected.z, 0.00005));
  CHECK(row.number("FEV1_lln") == near(expected.prediction.lln, 0.00005));
  CHECK(row.number("FEV1_FVC_z") < -3);
  CHECK(row.at("pattern") == "obstruction");
  CHECK(row.at("severity") == "moderate");
}

TEST_CASE("A row's note tells what its pattern and its response would hide") {
  const auto rows = interpreted(
      "sex,age,height,FEV1,FVC,FEV1_post,FVC_post,TLC,RV\n"
      "F,35,163,3.0,3.6,2.3,3.5,,\nF,55,163,1.9,2.7,2.1,3.6,,\nM,60,175,3.2,4.2,,,5.0,3.0\n");
  CHECK_THAT(rows[0].at("note"), Contains("FEV1 falls by 0.70 L"));
  CHECK_THAT(rows[1].at("note"), Contains("low only after"));
  CHECK_THAT(rows[2].at("note"), Contains("far under FVC"));
  CHECK(rows[2].at("pattern") == "normal");
}

TEST_CASE("Headers that repeat are told apart by the row above them, or by their numbers") {
  const std::string table = "sex,age,height,FEV1,FVC,FEV1,FVC\nM,60,175,2.0,4.0,2.6,4.1\n";
  CHECK(interpreted(",,,Pre-BD,,Post-BD,\n" + table).at(0).at("response") == "yes");
  CHECK(interpreted(table, {{.columns = {"FEV1_post=6", "FVC_post=7"}}}).at(0).at("response") ==
        "yes");
  CHECK_THROWS_WITH(interpreted(table), Contains("--column FEV1=4"));
  CHECK_THROWS_WITH(interpreted(table, {{.columns = {"FEV1_post=FEV1"}}}), Contains("number"));
  CHECK_THROWS_WITH(interpreted(table, {{.columns = {"FEV1=4", "FEV1_post=4"}}}),
                    Contains("twice"));
}

TEST_CASE("One column may be named as two indices, and the notice says so") {
  const std::string table = "sex,age,height,FEV1,best\nM,60,175,3.2,4.2\n";
  const TableOptions options{{.columns = {"FVC=best", "VC=best"}}};
  const Row row = interpreted(table, options).at(0);
  const Subject subject{Sex::male, 60, 175};
  CHECK(row.number("FVC_z") == near(References().score("FVC", 4.2, subject)->z, 0.00005));
  CHECK(row.number("VC_z") == row.number("FVC_z"));
  const auto summary =
      interpret_table(TextLines::from_text("in.csv", table), options, [](std::string_view) {});
  CHECK_THAT(text_of(summary.notices.at(0)), Contains("as FVC") && Contains("as VC"));
}

TEST_CASE("A header may name an index's other unit, and a value in the wrong one is not judged") {
  Registry::installed();
  const auto row = [](const std::string& headers, const std::string& cells) {
    return interpreted("sex,age,height," + headers + "\nM,50,175," + cells + "\n").at(0);
  };
  const Row named = row("DLCO (mmol/min/kPa),KCO (mL/min/mmHg/L),MIP (cmH2O)", "8.5,4.3,90");
  CHECK(std::abs(named.number("TLCO_z")) < 1);
  CHECK(std::abs(named.number("KCO_trad_z")) < 1);
  CHECK(named.number("MIP_cmH2O_lln") == near(54.5, 0.01));
  const Row bare = row("KCO,MIP", "4.3,30");
  CHECK(bare.at("KCO_z").empty());
  CHECK_THAT(bare.at("note"), Contains("mL/min/mmHg/L") && Contains("cmH2O"));
}

TEST_CASE("What a table leaves ambiguous is asked about") {
  const std::string text =
      "sex;dob;date;height;FEV1 (mL);FVC\nm;03/04/1969;2024-05-02;176;3,250;4\n";
  CHECK_THAT(interpreted(text).at(0).at("note"), Contains("--date-order") && Contains("thousands"));
  CHECK(interpreted(text, {{.date_order = DateOrder::day_first}}).at(0).number("FVC_pred") > 3);
}

TEST_CASE("A row that cannot be judged keeps its place, with the reason") {
  const auto [cells, reason] =
      GENERATE(table<std::string, std::string>({{"U,55,176,3,4", "sex"},
                                                {"1,55,176,3,4", "--sex-code"},
                                                {"male,55,1.76,3,4", "metres"},
                                                {"male,101,176,3,4", "3 to 95"},
                                                {"male,,176,3,4", "age"},
                                                {"male,55,176,3000,4000", "not plausible in L"},
                                                {"male,55,176,abc,4", "not a number"},
                                                {"male,55,176,5,4", "FEV1 exceeds FVC"},
                                                {"male,55,176,3,1,4,2", "cells"},
                                                {"male,55,176,NA,4", "needs FEV1/FVC"}}));
  const auto rows =
      interpreted("id,sex,age,height,fev1,fvc\n=1+1," + cells + "\nb,male,55,176,3.3,4.2\n");
  REQUIRE(rows.size() == 2);
  CHECK(rows[0].at("id") == "'=1+1");
  CHECK(rows[0].at("FEV1_z").empty());
  CHECK(rows[0].at("pattern").empty());
  CHECK_THAT(rows[0].at("note"), Contains(reason));
  CHECK(rows[1].at("pattern") == "normal");
}

TEST_CASE("A table without what it needs is refused") {
  CHECK_THROWS_WITH(interpreted("sex,age,fev1\nmale,50,3\n"),
                    Contains("line 1: the column height_cm is missing"));
  CHECK_THROWS_WITH(interpreted("sex,age,height,x\nmale,50,170,3\n"),
                    Contains("no column is an index"));
  CHECK_THROWS_WITH(interpreted("sex,age,height,fev1,FEV1_mL\n"),
                    Contains("choose one with --column"));
}

TEST_CASE("The public result tables are interpreted") {
  NEEDS_SHARED_DATA();
  const auto survey =
      interpreted(TextLines::open(shared("recordings/result-tables/nhanes-2007-2012.csv")));
  CHECK(survey.size() == 11064);
  CHECK(std::ranges::none_of(survey, [](const Row& row) {
    return row.at("pattern").empty() || row.at("pattern") == "restriction";
  }));

  const auto volumes = interpreted(TextLines::open(shared("recordings/result-tables/tlc.txt")),
                                   {{{"TLC=tlc"}, {"1=female", "2=male"}}});
  CHECK(volumes.size() == 32);
  CHECK(volumes[0].number("TLC_z") ==
        near(References().score("TLC", 3.4, {Sex::female, 35, 149})->z, 0.0001));
}

TEST_CASE("A lab's own equations need a citation, and come before the others") {
  const Scratch folder;
  const std::string body = R"(
[[equation]]
index = "FEV1"
sex = "male"
ages = [20, 80]
mean = { constant = -2, height = 0.04, age = -0.03 }
sd = { constant = 0.5 }

[[equation]]
index = "FVC"
sex = "male"
ages = [20, 80]
ln_m = { constant = -9, ln_height = 2, curve_ages = [20, 80], curve = [0.3, 0] }
ln_s = { constant = -2 }
l = { constant = 1 }
)";
  CHECK_THROWS_WITH(read_equation_file(folder.write("own.toml", "title = 'Own'" + body)),
                    Contains("citation is missing"));
  References references;
  references.prefer(
      read_equation_file(folder.write("own.toml", "title = 'Own'\ncitation = 'A test'" + body)));
  const Subject man{Sex::male, 50, 180};
  CHECK(references.score("FEV1", 2.7, man)->z == near(-2, 1e-9));
  CHECK(references.score("FVC", 4, man)->prediction.predicted ==
        near(180 * 180 * std::exp(-8.85), 1e-9));
  CHECK_FALSE(references.score("FEV1", 2.7, {Sex::female, 50, 180}));
  CHECK(references.set_for("FEV1_FVC")->id == "gli-global");
}

}  // namespace pftlab::testing
