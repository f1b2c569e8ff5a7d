#include <QByteArray>
#include <nlohmann/json.hpp>

#include "apps/services/exchange/gdt/record.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "db/store/studies/studies.hpp"
#include "hospital.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

using Json = nlohmann::json;

std::string checked_by(const std::string& checker, const std::string& text) {
  const Outcome outcome = run({"node", build_folder() / "tests/checkers" / checker}, text);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

/// With a bronchodilator, the box and helium.
SignedResult full_result(Hospital& hospital) {
  const int number = hospital.finished_study();
  add_recordings(*hospital.technician, number,
                 {with_keys(Blow{4.4}.as_flow(), {{"phase", "post"}}), Dilution().recording(),
                  BoxRun{3}.recording(), BoxRun{3.02}.recording(), BoxRun{3.04}.recording()});
  set_facts(*hospital.technician, hospital.seen(number), {{"order_id", "A\\T\\1^HIS"}});
  hospital.records->sign(hospital.seen(number), "", {});
  return hospital.result(number);
}

const Observation& coded(const SignedResult& result, const std::string& code) {
  const auto found = std::ranges::find(result.observations, code,
                                       [](const Observation& one) { return one.code.id; });
  REQUIRE(found != result.observations.end());
  return *found;
}

}  // namespace

TEST_CASE_METHOD(Hospital, "Each number goes out under the code of its index, phase and method") {
  const SignedResult full = full_result(*this);
  CHECK(coded(full, "19876-2").value == "4.00");
  CHECK(coded(full, "19874-7").value == "4.40");
  CHECK(coded(full, "20157-4").index == "FEV1");
  CHECK(coded(full, "19926-5").unit == "%");
  CHECK(*parse_number(coded(full, "19926-5").value) ==
        near(100 * *parse_number(coded(full, "20157-4").value) / 4, 0.7));
  CHECK(*parse_number(coded(full, "19846-5").value) == near(3.02, 0.1));
  CHECK(coded(full, "19844-0").label == "FRC helium");
  CHECK(coded(full, "sGaw.pre").unit == "/(kPa.s)");
  CHECK(coded(result(signed_study()), "19868-9").label == "FVC");

  NEEDS_SHARED_DATA();
  const std::string published = read_file(shared("../INTERCHANGE.md"));
  for (const Observation& one : full.observations) {
    for (const Code& code : {one.code, one.predicted_code}) {
      if (!code.is_loinc) continue;
      const std::size_t place = published.find(code.id);
      REQUIRE(place != std::string::npos);
      CHECK_THAT(published.substr(published.rfind('\n', place), 30),
                 Contains("| " + one.label.substr(0, one.label.find(' ')) + " "));
    }
  }
}

TEST_CASE_METHOD(Hospital, "What goes out is what was signed, whatever changed since") {
  const int number = signed_study();
  edit_patient(*technician, "V1", {.name = "Another name"});
  CHECK(result(number).family_name == kFamily);
}

TEST_CASE_METHOD(Hospital,
                 "A correction withdraws what it no longer holds, and no value changes its phase") {
  const int number = signed_study();
  const Json first = Json::parse(to_fhir(result(number), envelope()));
  add_recordings(*technician, number, {with_keys(Blow{4.4}.as_flow(), {{"phase", "post"}})});
  amend(number);
  CHECK(Json::parse(to_fhir(result(number), envelope()))["entry"][2]["fullUrl"] ==
        first["entry"][2]["fullUrl"]);

  for (const std::string trial : {"1", "2", "3"})
    overrule_stored(*technician, seen(number), trial + "=rejected:a leak");
  amend(number);
  const SignedResult third = result(number);
  CHECK(std::ranges::count(third.observations, "pre", &Observation::stage) == 0);
  const std::string message = to_oru(third, envelope());
  CHECK_THAT(message,
             Contains("19868-9^FVC^LN||||||||D|") && Contains("19876-2^FVC pre^LN||||||||D|"));
  checked_by("hl7.cjs", message);
  const std::string bundle = to_fhir(third, envelope());
  CHECK_THAT(checked_by("fhir.cjs", bundle), Catch::Equals(""));
  for (const Json& entry : Json(Json::parse(bundle)["entry"]))
    CHECK((entry["fullUrl"] != first["entry"][2]["fullUrl"] ||
           entry["resource"]["status"] == "entered-in-error"));
}

TEST_CASE_METHOD(Hospital, "Two other parsers read the HL7 message") {
  const SignedResult full = full_result(*this);
  const std::string message = to_oru(full, envelope());
  const Json read = Json::parse(checked_by("hl7.cjs", message));
  CHECK(read["hl7v2"] ==
        Json{{"type", "ORU^R01"}, {"id", "V1"}, {"given", kGiven}, {"status", "F"}});
  const Json& patient = read["redox"]["PATIENT_RESULT"][0];
  CHECK(patient["PATIENT"]["PID"]["5"][0]["1"]["1"] == kFamily);
  const Json& order = patient["ORDER_OBSERVATION"][0];
  CHECK(order["OBR"]["2"]["1"] == "A&1");
  CHECK(order["OBSERVATION"].size() > full.observations.size());
  for (const Json& observation : order["OBSERVATION"]) {
    const Json& obx = observation["OBX"];
    CHECK(obx["11"] == "F");
    if (obx["2"] == "NM")
      CHECK_THAT(obx["5"][0].get<std::string>(), Catch::Matches("-?[0-9]+(\\.[0-9]+)?"));
  }
  CHECK(message.find('\n') == std::string::npos);
  const std::size_t start = message.find("^Base64^") + 8;
  CHECK(QByteArray::fromBase64(message.substr(start, message.find('|', start) - start).c_str())
            .toStdString() == full.report.pdf);
}

TEST_CASE_METHOD(Hospital, "An HL7 time keeps the sign of its offset from UTC") {
  const auto [offset_s, written] =
      GENERATE(table<int, std::string>({{-6 * 3600, "20240502063000-0600"},
                                        {0, "20240502123000+0000"},
                                        {5 * 3600 + 1800, "20240502180000+0530"}}));
  Envelope sent = envelope();
  sent.time = {Moment(std::chrono::seconds(1714653000)), offset_s};  // 2024-05-02 12:30 UTC
  const std::string message = to_oru(result(signed_study()), sent);
  CHECK_THAT(message, Contains("|" + written + "|"));
  CHECK_THAT(checked_by("hl7.cjs", message), Contains(written));
}

TEST_CASE_METHOD(Hospital, "Two other validators accept the FHIR bundle") {
  SignedResult full = full_result(*this);
  full.simulated = GENERATE(false, true);
  Json bundle = Json::parse(to_fhir(full, envelope()));
  CHECK_THAT(checked_by("fhir.cjs", bundle.dump()), Catch::Equals(""));
  const Json& report = bundle["entry"][0]["resource"];
  CHECK_THAT(report["issued"].get<std::string>(), Catch::Matches(".*T.*[+-]\\d\\d:\\d\\d"));
  CHECK(report["result"].size() == full.observations.size());
  CHECK(report.contains("meta") == full.simulated);
  CHECK(report["subject"]["reference"] == bundle["entry"][1]["fullUrl"]);
  CHECK(bundle["entry"][1]["resource"]["name"][0]["family"] == kFamily);
  CHECK(bundle["entry"][2]["resource"]["valueQuantity"]["value"] == 4.0);

  bundle["entry"][2]["resource"].erase("status");
  CHECK_THAT(checked_by("fhir.cjs", bundle.dump()), Contains("medplum:") && Contains("fhir:"));
}

TEST_CASE_METHOD(Hospital, "GDT counts its bytes, and keeps to its character set and lengths") {
  SignedResult full = full_result(*this);
  const std::string bytes = to_gdt(full, envelope(), "/exchange/report.pdf");
  CHECK(bytes.starts_with("01380006310\r\n0148100"));
  CHECK(std::stoul(bytes.substr(20, 5)) == bytes.size());
  for (std::size_t start = 0, length = 0; start < bytes.size(); start += length) {
    length = std::stoul(bytes.substr(start, 3));
    REQUIRE(bytes.find("\r\n", start) == start + length - 2);
    CHECK(length <= 69);
  }
  CHECK_THAT(bytes, Contains("3102Zo\xEB Lucja; ?\r\n") && Contains("310325031970\r\n") &&
                        Contains("84204.00\r\n"));
  CHECK(parse_gdt(bytes, "out").at(0).text("3101") == kFamily);
  full.patient.record_id = "12345678901";
  CHECK_THROWS_WITH(to_gdt(full, envelope(), ""), Contains("10 Latin characters"));
}

TEST_CASE_METHOD(Hospital, "No cell of the CSV is a formula, and Python reads every one") {
  const std::string csv = to_csv(result(signed_study()));
  const Outcome read = run({"/usr/bin/python3", "-c",
                            "import csv, io, json, sys; print(json.dumps(list(csv.DictReader("
                            "io.TextIOWrapper(sys.stdin.buffer, 'utf-8-sig', newline='')))))"},
                           csv);
  const Json rows = Json::parse(read.out);
  CHECK(rows[0]["name"] == "'" + std::string(kFamily) + ", " + kGiven);
  CHECK(rows[0]["interpretation"] == "First line | with ^ signs.\n@Second line: z ≥ −1.");
  CHECK(rows[0]["value"] == "4.00");
  for (const Json& row : rows) {
    for (const std::string cell : row)
      CHECK((cell.empty() || parse_number(cell) ||
             std::string("=+-@").find(cell[0]) == std::string::npos));
  }
}

TEST_CASE_METHOD(
    Hospital,
    "A single breath's volumes and the rescue after a challenge go out as what they are") {
  StoredStudy study = open_study(*physician, signed_study());
  const auto codes_of = [&](const Json& result) {
    study.reports[0].result = result.dump();
    std::vector<std::string> codes;
    for (const Observation& one : signed_result(study, 1).observations)
      codes.push_back(one.code.id);
    return joined(codes, " ") + " ";
  };
  const auto recorded = [](const char* test, const std::vector<Key>& keys = {}) {
    Recording made = with_keys(Rig("copd").record(test), keys);
    made.source = new_uuid();
    return made;
  };
  const auto json_of_all = [](const std::vector<Recording>& recordings) {
    return json_of(analyse_study(recordings, {}, Registry::installed()));
  };
  const std::string single = codes_of(json_of_all({recorded("single-breath")}));
  CHECK_THAT(single, Contains("19858-0") && Contains("20144-2") && !Contains("19862-2") &&
                         !Contains("20146-7"));
  CHECK_THAT(codes_of(json_of_all({recorded("single-breath"), recorded("plethysmography")})),
             Contains("19862-2") && Contains("19858-0"));

  Json dosed = json_of_all({recorded("forced"), recorded("forced", {{"phase", "post"}})});
  CHECK_THAT(codes_of(dosed), Contains("20155-8"));
  dosed["challenge"] = {{"agent", "methacholine"}, {"values", Json::object()}};
  CHECK_THAT(codes_of(dosed), Contains("FEV1.recovery") && Contains("20150-9") &&
                                  !Contains("20155-8") && !Contains("20157-4"));
}

}  // namespace pftlab::testing
