#include <nlohmann/json.hpp>

#include "daq/recording/formats/writer.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using nlohmann::json;

TEST_CASE("analyse prints the fixed JSON") {
  const Scratch folder;
  const std::string sound = folder.write("1.csv", to_text(Blow().as_flow()));
  const std::string closed = folder.write(
      "2.csv", to_text(Blow().edited([](double t, double flow) { return t < 0.6 ? flow : 0; })));
  const Outcome outcome = run_pftlab({"analyse", "--set", "age_y=40", sound, closed, "--json"});
  REQUIRE(outcome.status == 0);
  const json result = json::parse(outcome.out);
  CHECK(result["test"] == "forced");
  CHECK(result["standard"] == "ats-ers-2019");
  CHECK(result["values"]["FVC"].get<double>() == near(4, 0.001));
  CHECK(result["grades"] == json{{"FEV1", "E"}, {"FVC", "E"}});
  CHECK(result["trials"][1]["source"] == closed);
  CHECK(result["trials"][1]["status"]["FEV1"] == "rejected");
  CHECK(result["trials"][1]["findings"][0]["id"] == "glottic_closure");
  CHECK(result["trials"][1]["findings"][0]["time_s"].get<double>() == near(1.6, 0.02));
  CHECK_THAT(run_pftlab({"analyse", sound, closed}).out,
             Contains("FVC rejected") && Contains("keep the throat open"));
}

TEST_CASE("analyse grades before and after bronchodilator apart") {
  const Scratch folder;
  const std::string before = folder.write("1.csv", to_text(Blow{3}.as_flow()));
  const std::string after =
      folder.write("2.csv", to_text(with_keys(Blow{3.6}.as_flow(), {{"phase", "post"}})));
  const json result = json::parse(
      run_pftlab({"analyse", after, before, "--standard", "ats-ers-2005", "--json"}).out);
  CHECK(result["values"]["FVC"].get<double>() == near(3, 0.001));
  CHECK(result["post"]["values"]["FVC"].get<double>() == near(3.6, 0.001));
  CHECK(result["bronchodilator"]["significant"] == true);
}

TEST_CASE("Bad input exits 2 and names the file, line and cause") {
  const Scratch folder;
  const auto [text, cause] = GENERATE(table<std::string, std::string>({
      {"", "line 1: the file is empty"},
      {"time_s,flow_L_s\n0,1\n0.01", "line 3: the file is cut off"},
      {"time_s,flow_L_s\n0,1\n0.01,x\n", "line 3: flow_L_s 'x' is not a number"},
      {"# test: helium\ntime_s,volume_L\n0,1\n0.01,1\n",
       "line 2: the column helium_pct is missing"},
      {"# conditions: ATPS\ntime_s,volume_L\n0,1\n0.01,1\n",
       "line 2: the key pressure_kPa is missing"},
      {"# test: sprint\ntime_s,volume_L\n0,1\n0.01,1\n", "line 1: test 'sprint' is not a test"},
  }));
  const std::string file = folder.write("bad.csv", text);
  for (const Outcome& outcome :
       {run_pftlab({"analyse", file}), run_pftlab({"report", file, "--out", folder / "out.pdf"})}) {
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("bad.csv: " + cause));
    CHECK(outcome.out.empty());
  }
  CHECK_FALSE(std::filesystem::exists(folder / "out.pdf"));
}

TEST_CASE("Bad options exit 2, and every command has help") {
  CHECK(run_pftlab({"analyze"}).status == 2);
  CHECK(run_pftlab({"analyse"}).status == 2);
  CHECK(run_pftlab({"analyse", "absent.csv"}).status == 2);
  CHECK(run_pftlab({"interpret", "-", "--reference", "knudson"}).status == 2);
  for (const char* command : {"analyse", "report", "interpret", "validate"})
    CHECK_THAT(run_pftlab({command, "--help"}).out, Contains("Usage"));
}

TEST_CASE("The locale changes no number") {
  const std::string table = "sex,age_y,height_cm,FEV1,FVC\nmale,55,176,1.9,3.8\n";
  const std::string program = build_folder() / "bin/pftlab";
  const Scratch folder;
  REQUIRE(run({"localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"}).status == 0);
  const auto in_german = [&](std::vector<std::string> words, std::string_view input = "") {
    words.insert(words.begin(),
                 {"env", "LOCPATH=" + folder.path().string(), "LC_ALL=de_DE.UTF-8", program});
    return run(words, input).out;
  };
  CHECK(in_german({"interpret", "-"}, table) == run_pftlab({"interpret", "-"}, table).out);
  const std::vector<std::string> report{"report", folder.write("1.csv", to_text(Blow().as_flow())),
                                        "--out", folder / "r.pdf", "--json"};
  const std::string plain = run_pftlab(report).out;
  CHECK(in_german(report) == plain);
  CHECK_THAT(pdf_text(read_file(folder / "r.pdf")), Contains("4.00"));
}

TEST_CASE("A real export and the bench study make one interpreted report") {
  NEEDS_SHARED_DATA();
  const Scratch folder;
  const Outcome outcome = run_pftlab(
      {"report", shared("recordings/ndd-easy-on-pc/export.xml"), shared("bench/study/helium.csv"),
       shared("bench/study/box1.csv"), shared("bench/study/box2.csv"),
       shared("bench/study/box3.csv"), "--out", folder / "study.pdf", "--json"});
  REQUIRE(outcome.status == 0);
  const json study = json::parse(outcome.out);
  CHECK(study["pattern"] == "normal");
  for (const int method : {1, 2})
    CHECK(study["tests"][method]["values"]["TLC"].get<double>() == near(6.7, 0, 0.03));
  const std::string text = pdf_text(read_file(folder / "study.pdf"));
  CHECK(std::ranges::count(text, '\f') == 1);
  for (const char* words : {"4.97", "3.93", "Body plethysmography", "Helium dilution", "6.70",
                            "FEV1 A, FVC A", "Normal"})
    CHECK_THAT(text, Contains(words));
}

TEST_CASE("One bad file does not stop the rest, and is named") {
  const Scratch folder;
  const std::string good = folder.write("good.csv", to_text(Blow{4}.as_flow()));
  const std::string damaged = folder.write("damaged.csv", "time_s,flow_L_s\n0,x\n");
  const std::string in_millilitres = folder.write("mL.csv", to_text(Blow{4000}.as_flow()));
  const Outcome analysed = run_pftlab({"analyse", damaged, in_millilitres, good});
  CHECK(analysed.status == 2);
  CHECK_THAT(analysed.out, Contains("good.csv") && Contains("4.00"));
  CHECK_THAT(analysed.err,
             Contains("damaged.csv: line 2") && Contains("mL.csv") && Contains("units"));
  CHECK(run_pftlab({"report", damaged, good, "--out", folder / "report.pdf"}).status == 2);
  CHECK_THAT(pdf_text(read_file(folder / "report.pdf")), Contains("Not analysed"));
  CHECK(run_pftlab({"analyse", damaged, good, "--overrule", "1=rejected:why"}).out.empty());
}

}  // namespace pftlab::testing
