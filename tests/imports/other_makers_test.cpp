#include "apps/services/study/views/test_json.hpp"
#include "daq/recording/formats/writer.hpp"
#include "moving_lab.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Json analysed_file(const std::string& name) {
  return Json::parse(run_pftlab({"analyse", shared("cases/files/" + name), "--json"}).out);
}

std::string interpreted(const std::string& table, const std::string& name = "table.csv") {
  const Scratch folder;
  const Outcome outcome = run_pftlab({"interpret", folder.write(name, table)});
  return outcome.out + outcome.err;
}

}  // namespace

TEST_CASE("An ndd export's stages, days and tests are kept apart") {
  NEEDS_SHARED_DATA();
  const Json json = analysed_file("ndd-two-stages.xml");
  CHECK(json["values"]["FEV1"].get<double>() == near(1.70, 0.01));
  CHECK(json["post"]["values"]["FEV1"].get<double>() == near(2.90, 0.01));
  const Scratch folder;
  const QString xml = QString::fromStdString(read_file(shared("cases/files/ndd-two-stages.xml")));
  const auto changed = [&](const char* old, const char* now) {
    return folder.write("changed.xml", QString(xml).replace(old, now).toStdString());
  };
  CHECK(
      Json::parse(run_pftlab({"analyse", changed("2025-06-02T09:35", "2025-07-02T09:35"), "--json"})
                      .out)["visits"]
          .size() == 2);
  CHECK(run_pftlab({"report", folder / "changed.xml", "--out", folder / "report.pdf"}).status == 2);
  CHECK(
      Json::parse(
          run_pftlab({"analyse", changed("\"Post\"", "\"Level\""), "--json"}).out)["values"]["FEV1"]
          .get<double>() == near(1.70, 0.01));
  CHECK_THAT(run_pftlab({"report", changed("\"FVC\" StageType=\"Post\"", "\"DLCO\""), "--out",
                         folder / "report.pdf"})
                 .err,
             Contains("'DLCO' test") && Contains("left out"));
}

TEST_CASE("Results without curves are read, as that device's") {
  NEEDS_SHARED_DATA();
  const Json json = analysed_file("ndd-results-only.xml");
  CHECK(json["values"]["FEV1"] == 1.71);
  CHECK(json["values"]["FVC"] == 3.12);
  CHECK_THAT(json["typed_from"].get<std::string>(), Contains("ndd"));
}

TEST_CASE("Two people in one file make no report, and are analysed apart") {
  NEEDS_SHARED_DATA();
  const Scratch folder;
  CHECK_THAT(
      run_pftlab({"report", shared("cases/files/two-people.csv"), "--out", folder / "report.pdf"})
          .err,
      Contains("one person"));
  const Json visits = analysed_file("two-people.csv")["visits"];
  REQUIRE(visits.size() == 2);
  CHECK(visits[1]["patient_id"] == "B");
  CHECK(visits[1]["trials"].size() == 2);
}

TEST_CASE("Each blow of one recording is a trial") {
  NEEDS_SHARED_DATA();
  const Json json = analysed_file("three-blows.csv");
  CHECK(json["trials"].size() == 3);
  CHECK(json["values"]["FVC"].get<double>() == near(3.70, 0.01));
}

TEST_CASE("Tables are read as people write them") {
  CHECK_THAT(
      interpreted("sex,age,height,LCI,FRC,CEV,PEF\nF,30,165,7.1,2.9,27,0.6\n"),
      Contains("LCI_z") && Contains("FRC_z") && !Contains("PEF_pred") && !Contains("plausible"));
  CHECK_THAT(interpreted("sex,age,height,FEV1,FVC\nM,40,180,3120,4010\n"),
             Contains("looks like millilitres") && Contains("FEV1_mL"));
  const std::string rows = interpreted(
      "id,ward,sex,age,height,FEV1,FVC\n# "
      "7,east,F,45,165,3,3.7\n8,\",F,45,165,3,3.7\n9,west,F,45,165,3,3.7\n10,\",F,45,165,3,3.7\n");
  CHECK(QString::fromStdString(rows).count(",normal,") == 4);
  CHECK_THAT(interpreted("#,sex,age,height,FEV1,FVC\n1,F,45,165,3,3.7\n"), Contains(",normal,"));

  const Scratch folder;
  const std::string text = to_text(Blow().as_flow());
  const std::string blow = folder.write("numpy.csv", "# " + text.substr(text.find("time_s")));
  const Outcome report =
      run_pftlab({"report", blow, "--out", folder / "report.pdf", "--history",
                  folder.write("history.csv", "date,FEV1,FVC\n05/06/2020,n/a,5.2\n"), "--set",
                  "date_order=day-first", "--set", "test_date=2024-01-01", "--set", "sex=male",
                  "--set", "age_y=50", "--set", "height_cm=175"});
  CHECK_THAT(report.out + report.err, Contains("2020-06-05"));
}

TEST_CASE("A workbook's cells keep their kind") {
  const Scratch folder;
  REQUIRE(run({"/usr/bin/python3", source_folder() / "tests/imports/write_kinds.py", folder.path()})
              .err.empty());
  CHECK_THAT(run_pftlab({"interpret", folder / "kinds.ods"}).out, Contains(",0.75,"));
  for (const char* name : {"serial.xlsx", "iso.xlsx"})
    CHECK_THAT(run_pftlab({"interpret", folder / name}).out,
               Contains("1961-04-03,2020-06-05,2026-03-04,"));
}

TEST_CASE_METHOD(MovingLab,
                 "Other makers' files are imported rightly, or refused with what to do") {
  NEEDS_SHARED_DATA();
  const auto outside = [&](const std::string& name, const std::vector<Key>& settings = {}) {
    return take(shared(name), {.settings = settings});
  };
  CHECK(outside("field/ndd-2011/export.xml").visits == 1);
  CHECK(course_of(*physician, "TEST-1").at(0).values_in("pre").at("FEV1") == near(3.2854, 1e-4));
  CHECK_THAT(refusals_of(outside("recordings/ndd-easy-on-pc/export.xml")), Contains("--set name="));
  CHECK(outside("recordings/ndd-easy-on-pc/export.xml", {fact::kName("Virtual")}).visits == 1);
  CHECK(course_of(*physician, "12345678").at(0).values_in("pre").at("FVC") == near(4.9745, 1e-4));
  CHECK(outside("cases/files/ndd-two-stages.xml").visits == 1);
  CHECK_THAT(course("TEST-2"),
             Contains("FEV1 1.70") && Contains("post: ") && Contains("FEV1 2.90"));

  const std::vector<Key> ours{fact::kPatientId("V1"), fact::kHeight("168")};
  for (const char* name :
       {"fhir-fev1-bundle.json", "fhir-peak-flow-bundle.json", "winspiro-results.wsp"})
    CHECK_THAT(refusals_of(outside(std::string("recordings/interchange/") + name)),
               Contains("--set patient_id="));
  CHECK(outside("recordings/interchange/fhir-fev1-bundle.json", ours).visits == 1);
  CHECK(outside("recordings/interchange/fhir-peak-flow-bundle.json", ours).visits == 2);
  CHECK_THAT(course("V1"), Contains("2025-12-28 FEV1 3.40 L\n") &&
                               Contains("PEF 9.67 L/s (peak-flow-meter)") && Contains("9.92"));
  CHECK_THAT(refusals_of(outside("recordings/interchange/winspiro-results.wsp", ours)),
             Contains("FVC") && Contains("10.94"));
}

}  // namespace pftlab::testing
