#include <random>
#include <set>
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/reception.hpp"
#include "apps/services/exchange/sending.hpp"
#include "apps/services/station/records.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/studies/refiling.hpp"
#include "moving_lab.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

/// A signed study of a virtual patient, with some of all the tests, in several stages.
int drawn_study(MovingLab& lab, unsigned seed) {
  std::mt19937 random(seed);
  const virtual_lab::Physiology lungs =
      virtual_lab::all_patients()[seed % virtual_lab::all_patients().size()].varied(seed);
  add_patient(*lab.technician,
              {"R1", "=Virtual|Ø^berg, Zoë", fmt::format("{:.0f}-01-01", 2024 - lungs.age_y),
               std::string(to_string(lungs.sex))});
  const int number = order_study(
      *lab.technician, "R1", {},
      {fact::kHeight(fmt::format("{:.0f}", lungs.height_cm)), fact::kTestDate("2024-05-02")});
  std::vector<Recording> recordings;
  const auto add = [&](const char* test, const std::vector<Key>& stage) {
    Rig rig(lungs, random(), 100);
    Recording made = with_keys(rig.record(test), stage);
    for (const FactInfo* one : FactList{&fact::kSimulated, &fact::kName, &fact::kPatientId,
                                        &fact::kAge, &fact::kTestDate, &fact::kBirthDate})
      made.set(*one, "");
    made.source = new_uuid();
    recordings.push_back(made);
  };
  add("forced", {});
  for (const char* test :
       {"slow", "plethysmography", "helium", "single-breath", "nitrogen", "dlco"}) {
    if (random() % 2 == 0) add(test, {});
  }
  for (const std::vector<Key>& stage : {std::vector<Key>{{"phase", "post"}},
                                        {{"posture", "supine"}},
                                        {{"phase", "post"}, {"stage", "3 h"}},
                                        {{"stage", "after walking"}}}) {
    if (random() % 2 == 0) add("forced", stage);
  }
  add_recordings(*lab.technician, number, recordings);
  finish_stored(*lab.technician, number);
  lab.sign(number);
  return number;
}

std::string written_as(MovingLab& lab, int number, const std::string& format) {
  const StoredStudy study = open_study(*lab.physician, number);
  std::string file = lab.folder / fmt::format("out/{}.{}", study.reports.size(), format);
  write_result(signed_result(study, study.reports.back().version),
               {new_uuid(), lab.physician->now()}, format, file);
  return file;
}

constexpr const char* kWardResult =
    "MSH|^~\\&|WARD|H|||20240502||ORU^R01|{0}|P|2.5\rPID|1||V1||Virtual "
    "Müller-Øberg||19700325|F\rOBR|1||{0}|SPIRO|||{0}\r"
    "OBX|1|NM|20150-9^FEV1^LN||2710|mL|||||F\rOBX|2|NM|X7^FVC||3.52|L|||||F\rOBX|3|NM|X8^FEV1 % "
    "pred||91|%|||||F\r";

}  // namespace

TEST_CASE("What pftlab writes in each format comes back with the same values, stages and methods") {
  const unsigned seed = GENERATE(range(1U, 9U));
  MovingLab lab;
  const int number = drawn_study(lab, seed);
  const PastVisit own = course_of(*lab.physician, "R1").at(0);
  const SignedResult sent = signed_result(open_study(*lab.physician, number), 1);
  MovingLab empty;
  for (const std::string format : {"hl7", "fhir", "gdt", "csv"}) {
    INFO(seed << ' ' << format);
    const ImportOutcome outcome = empty.take(written_as(lab, number, format));
    REQUIRE(refusals_of(outcome).empty());
    CHECK_THAT(in_turn(outcome.notes).text(), !Contains("Passed over"));
    const PastVisit back = course_of(*empty.physician, "R1").at(0);
    CHECK(find_patients(*empty.physician, "R1").at(0).name == sent.patient.name);
    CHECK(back.day == own.day);
    CHECK_THAT(back.stages(), Catch::UnorderedEquals(own.stages()));
    for (const Observation& one : sent.observations) {
      INFO(one.label);
      CHECK(std::ranges::any_of(back.values, [&](const PastValue& value) {
        return value.stage == one.stage && value_of({{value.index, value.value}}, one.index);
      }));
    }
    for (const PastValue& one : back.values) {
      INFO(one.stage << ' ' << one.method << ' ' << one.index);
      const auto same = std::ranges::find_if(own.values, [&](const PastValue& other) {
        return other.stage == one.stage && other.method == one.method && other.index == one.index;
      });
      if (same == own.values.end() && index_info(one.index).is_share()) continue;
      REQUIRE(same != own.values.end());
      CHECK(one.value == near(same->value, std::pow(10, -index_info(one.index).decimals) +
                                               0.004 * std::abs(one.value)));
    }
    CHECK(back.method_in("pre") == own.method_in("pre"));
    if (format != "csv") CHECK((imported_pdf(*empty.physician, "R1", back.id) == sent.report.pdf));
    undo_import(*empty.physician, outcome.number);
  }
}

TEST_CASE_METHOD(
    MovingLab, "A corrected or withdrawn report replaces the first, in whatever order they come") {
  const std::string format = GENERATE("hl7", "fhir", "csv");
  const int number = finished_study();
  sign(number);
  const std::string first = written_as(*this, number, format);
  overrule_stored(*technician, seen(number), "1=rejected:a leak", 1);
  sign(number, "A blow is rejected");
  const std::string second = written_as(*this, number, format);
  withdraw_report(*physician, number, "Not this patient's");
  MovingLab other;
  for (const std::string& file : {second, first}) other.take(file);
  CHECK_THAT(other.course("V1"), Contains("FVC 3.95") && !Contains("FVC 4.00"));
  other.take(written_as(*this, number, format));
  CHECK(other.course("V1").empty());
}

TEST_CASE_METHOD(MovingLab, "A ward's result joins the day's study, or else the history",
                 "[store]") {
  Session service = Session::of_the_service(*database);
  Reception reception(service, {}, [](const Arrival&) {});
  const auto result_of = [](const std::string& day) {
    return fmt::format(fmt::runtime(kWardResult), day);
  };
  const int number = order_study(*technician, "V1", {}, {{"height_cm", "168"}});
  const std::string today = digits_of(to_string(service.now().day()));
  for (const std::string& day : {today, today, std::string("20200101")})
    CHECK_THAT(reception.answer({MllpFrame::State::whole, result_of(day)}, ""), Contains("MSA|AA"));
  take_orders(*technician, folder.write("ward.hl7", result_of("20210101")));
  const Study study = read_stored(*physician, open_study(*physician, number));
  CHECK(open_study(*physician, number).trials.size() == 1);
  CHECK(study.before().values.at("FEV1") == near(2.71, 1e-9));
  CHECK_THAT(study.interpretation.draft(), Contains("WARD"));
  CHECK(study.earlier.size() == 2);
  CHECK_THAT(
      reception.answer({MllpFrame::State::whole, QString::fromStdString(result_of("20220101"))
                                                     .replace("19700325", "19710325")
                                                     .toStdString()},
                       ""),
      Contains("MSA|AE"));
  CHECK(count("visits") == 3);
}

TEST_CASE_METHOD(MovingLab, "A study's recordings in text give the same numbers") {
  const int number = drawn_study(*this, GENERATE(2U, 3U));
  REQUIRE(
      run(command({"study", "export", std::to_string(number), "--recordings", folder / "curves"}),
          kPassword)
          .status == 0);
  std::vector<std::string> words{"report", "--json", "--out", folder / "report.pdf"};
  for (const std::filesystem::path& file :
       std::set<std::filesystem::path>(std::filesystem::directory_iterator(folder / "curves"), {}))
    words.push_back(file);
  std::map<std::string, Json> again;
  for (const Json& stage : Json(Json::parse(run(command(words)).out).at("stages")))
    again[stage.at("id")] = stage;
  for (const Json& stage :
       Json(Json::parse(open_study(*physician, number).reports.at(0).result).at("stages"))) {
    CHECK(again.at(stage.at("id")).at("values") == stage.at("values"));
    CHECK(again.at(stage.at("id")).at("grades") == stage.at("grades"));
  }
}

}  // namespace pftlab::testing
