#include <nlohmann/json.hpp>
#include <set>
#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/studies.hpp"
#include "hospital.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

namespace fs = std::filesystem;

std::string orm(const std::string& control,
                const std::string& pid = "V2^^^H^MR||Virtual^Two||19610403|M") {
  return "MSH|^~\\&|HIS||||202405020800||ORM^O01|1|P|2.5.1\rPID|1||" + pid + "\rORC|" + control +
         "|A1^HIS\rOBR|1|||PFT^Spirometry|||||||||Cough \\T\\ wheeze|||7^Virtual^Doctor\r";
}

std::string gdt(const std::string& name, const std::string& more = "") {
  return "01380006302\r\n014810000000\r\n" + more + "0113000V2\r\n0003101" + name +
         "\r\n0123102Two\r\n017310303041961\r\n01031101\r\n0158402LUFU02";
}

}  // namespace

TEST_CASE_METHOD(Hospital,
                 "An order's code chooses its protocol, and another department's is refused",
                 "[queue]") {
  folder.write(
      "settings.toml",
      "[exchange.order_codes]\nbdr = \"reversibility\"\n\"58477-1\" = \"\"\nTYPO = \"none\"\n");
  const auto take = [&](const std::string& control, const std::string& code,
                        const std::string& more = "") {
    std::string message = orm(control);
    return take_orders(
        *technician,
        folder.write("order.hl7", message.replace(message.find("PFT^"), 3, code) + more),
        records->settings().exchange);
  };
  for (const char* code : {"24627-2", "58477-1"})
    CHECK_THROWS_WITH(take("NW", code), Contains("not one of this lab's"));
  CHECK_THROWS_WITH(take("NW", "TYPO"), Contains("none"));
  CHECK_THROWS_WITH(take("RE", "PFT"), Contains("ORC-1 is 'RE'"));
  CHECK(find_patients(*technician, "V2").empty());

  const auto protocol = [&] {
    return std::string(
        Recording{{.keys = open_study(*technician, 1).facts}}.text("protocol").value_or(""));
  };
  CHECK_THAT(take("NW", "BDR", "ORC|NW|A2\rOBR|1|||24627-2^CT of the chest").at(1).text(),
             Catch::StartsWith("Not taken"));
  CHECK(protocol() == "reversibility");
  CHECK(take("XO", "PFT").at(0).text() == "Study 1 is changed.");
  CHECK(protocol().empty());
  CHECK(list_studies(*technician, "", "").size() == 1);
  add_recordings(*technician, 1, {Blow().as_flow()});
  CHECK_THROWS_WITH(take("XO", "BDR"), Contains("can no longer be changed"));
}

TEST_CASE("No order of the field's files becomes a study") {
  NEEDS_SHARED_DATA();
  Hospital hospital;
  for (const fs::path& file : fs::directory_iterator(shared("field/hl7-orders"))) {
    INFO(file);
    CHECK_THROWS_WITH(take_orders(*hospital.technician, file),
                      Contains("not one of this lab's") || Contains("MSH-11") || Contains("PID-3"));
  }
  CHECK(hospital.database->query("SELECT 1 FROM studies").empty());
  CHECK(hospital.database->query("SELECT 1 FROM patients").size() == 1);
}

TEST_CASE_METHOD(Hospital,
                 "A result returns the visit, the provider and the placer's numbers, and predicts "
                 "by the sex at birth",
                 "[queue]") {
  add_patient(*technician, {"V2", "Virtual, Two", "1961-04-03", "male"});
  take_orders(*technician,
              folder.write(
                  "order.hl7",
                  "MSH#*!?$#HIS####202405020800##OMG*O19#1#P#2.5.1\rPID#1##v2##Virtual*Two##"
                  "19610403#F##########ACC|9\r"
                  "PV1#1#O#CHEST*2#####8*Virtual*Referrer###########VISIT-7***H$1.2$ISO\rORC#NW#A1*"
                  "HIS*2.999*ISO##G5########7*Virtual*Doctor\rOBR#1###PFT##############WARD 3"));
  set_facts(*technician, seen(1), {{"height_cm", "180"}, {"test_date", "2024-05-02"}});
  add_recordings(*technician, 1, {Blow().as_flow()});
  finish_stored(*technician, 1);
  records->sign(seen(1), "", {});
  const StoredStudy study = open_study(*physician, 1);
  CHECK(analyse_stored(study).person.subject.sex == Sex::male);
  CHECK_THAT(pdf_text(study.reports.at(0).pdf), Contains("sex at birth"));
  CHECK_THAT(
      to_oru(result(1), envelope()),
      Contains("|19610403|F||||||||||ACC\\F\\9\r") &&
          Contains("\rPV1|1|O|CHEST^2|||||8^Virtual^Referrer|||||||||||VISIT-7^^^H&1.2&ISO\r") &&
          Contains("\rORC|RE|A1^HIS^2.999^ISO|") && Contains("|G5||||||||7^Virtual^Doctor\r") &&
          Contains("|7^Virtual^Doctor||WARD 3|"));
  CHECK_THAT(to_fhir(result(1), envelope()), Contains("\"gender\": \"female\""));
}

TEST_CASE_METHOD(Hospital, "The hospital updates and merges its patients", "[queue]") {
  const auto tell = [&](const std::string& event, const std::string& rest) {
    return take_orders(*technician,
                       folder.write("news.hl7", "MSH|^~\\&|HIS||||202405020800||ADT^" + event +
                                                    "|1|P|2.5.1\rEVN\rPID|1||" + rest))
        .at(0);
  };
  const auto on_file = [&](const char* id) { return find_patients(*technician, id).at(0); };
  const int number = signed_study();
  CHECK_THAT(text_of(tell("A08", "V9||Virtual^Stranger")), Contains("no record in this lab"));
  tell("A08", "V1||Married^Zoë||19700325|M");
  CHECK(on_file("V1") == Patient{"V1", "Married, Zoë", "1970-03-25", "female", "caucasian"});
  CHECK(open_study(*physician, number).state == StudyState::signed_off);
  CHECK_THROWS_WITH(tell("A08", "V1||Someone^Else||19990101"), Contains("find out which is right"));
  tell("A31", "V1||Married^Zoë||19710325");
  CHECK_THAT(list_studies(*physician, "awaiting-reading", "").at(0).flagged.text(),
             Contains("1971-03-25"));

  for (int repeat = 0; repeat < 2; ++repeat) tell("A40", "V7||Married^Zoë||19710325|F\rMRG|V1");
  CHECK(on_file("V1").record_id == "V7");
  CHECK(open_study(*physician, number).patient.record_id == "V7");
  CHECK_THROWS_WITH(tell("A40", "V7||Married^Zoë"), Contains("MRG-1"));
  CHECK_THROWS_WITH(tell("A40", "V8||Other^Child||20150605|F\rMRG|V7"), Contains("differ in both"));
  CHECK(on_file("V1").record_id == "V7");
}

TEST_CASE_METHOD(Hospital, "A signed study is flagged when its name is gone, by whatever steps",
                 "[queue]") {
  const int number = signed_study();
  Patient other = find_patients(*technician, "V1").at(0);
  if (GENERATE(true, false)) {
    other.record_id = "V5";
    other.name = "Other, Person";
    add_patient(*technician, other);
    merge_patients(*physician, "V1", "V5");
  } else {
    edit_patient(*technician, "V1", {.name = "Other, Zoë"}, true);
    CHECK(open_study(*physician, number).state == StudyState::signed_off);
    edit_patient(*technician, "V1", {.name = "Other, Person"}, true);
  }
  CHECK_THAT(list_studies(*physician, "awaiting-reading", "").at(0).flagged.text(),
             Contains("Other, Person"));
}

TEST_CASE_METHOD(Hospital, "Nothing that an order says is dropped in silence") {
  const auto take = [&](const std::string& bytes) {
    return take_orders(*technician, folder.write("order.txt", bytes)).at(0).text();
  };
  const auto fact = [&](int study, const char* name) {
    return std::string(
        Recording{{.keys = open_study(*technician, study).facts}}.text(name).value_or(""));
  };
  const std::string head = "MSH|^~\\&|HIS||||202405020800||ORM^O01|1|P\rPID|1||V2||";
  take(head + "Virtual^Two||1961\rORC|NW|A\rOBR|1|||18759-1\rORC|NW|A\rOBR|1|||PFT");
  CHECK(fact(1, "protocol").empty());
  CHECK(fact(1, "order_caution").empty());
  take(head + "Virtual^Two\rORC|NW|B\rOBR|1|||PFT\rOBR|2|||PROV04");
  CHECK(fact(2, "bronchodilator_asked") == "yes");
  CHECK_THAT(take(head + "Virtual^Twin\rORC|NW|C\rOBR|1|||PFT"), Contains("check who is meant"));
  CHECK_THAT(fact(3, "order_caution"), Contains("Virtual, Twin"));
  take(gdt("Virtual", "0123622176\r\n011362381\r\n"));
  CHECK(fact(4, "height_cm") + " " + fact(4, "weight_kg") == "176 81");
}

TEST_CASE_METHOD(Hospital, "A practice asks to see a result") {
  finished_study("2023-01-31");
  finished_study("2024-05-02");
  const auto shown = [&](const std::string& more) {
    Intake intake;
    store_orders(*technician, parse_orders("01380006311\r\n0113000V1\r\n" + more, "in"), "in", {},
                 intake);
    return intake.to_show;
  };
  CHECK(shown("") == 2);
  CHECK(shown("017620031012023\r\n") == 1);
  CHECK_THROWS_WITH(shown("017620001012020\r\n"), Contains("no result of 2020-01-01"));
}

TEST_CASE("Two stores share no FHIR id, even for one order and one record number") {
  std::set<std::string> ids;
  std::size_t count = 0;
  for (int room = 0; room < 2; ++room) {
    Hospital hospital;
    take_orders(*hospital.technician, hospital.folder.write("order.hl7", orm("NW")));
    add_recordings(*hospital.technician, 1, {Blow().as_flow()});
    finish_stored(*hospital.technician, 1);
    hospital.records->sign(hospital.seen(1), "", {});
    const auto bundle = nlohmann::json::parse(to_fhir(hospital.result(1), hospital.envelope()));
    for (const auto& entry : bundle["entry"]) ids.insert(entry["fullUrl"].get<std::string>());
    count += bundle["entry"].size();
    CHECK_THAT(bundle["entry"][1]["resource"]["identifier"][0]["system"].get<std::string>(),
               Catch::StartsWith("urn:uuid:"));
    hospital.set("patient_system", "urn:oid:2.999.1");
    CHECK_THAT(to_fhir(hospital.result(1), hospital.envelope()), Contains("urn:oid:2.999.1"));
  }
  CHECK(ids.size() == count);
}

TEST_CASE("An order reads the same however it was sent") {
  const std::string pid = "\nPID|1||77^^^X^SS~V2^^^H^MR||";
  const std::string rest = "^Two||196104031200|m\r\n\r\nORC|NW|A1\n";
  const std::string bytes = GENERATE_COPY(
      as<std::string>(), gdt("Müßig"), gdt("M\x81\xE1ig"), gdt("M\xFC\xDFig", "01092063\r\n"),
      gdt("M\xFC\xDFig", "01092062\r\n"), gdt("M\x81\xE1ig", "01092063\r\n"),
      gdt("M}~ig", "01092061\r\n"), "\uFEFF" + gdt("Müßig") + "\r\n\r\n",
      "MSH|^~\\&|||||||ORM^O01" + pid + "Müßig" + rest,
      "FHS|^~\\&\rBHS|^~\\&\r\x0BMSH|^~\\&|||||||ORM^O01|1|P|2.3||||||8859/2" + pid +
          "M\xFC\xDFig" + rest + "\x1C\rBTS|1",
      "MSH|^~\\&|||||||ORM" + pid + "M\\XC3BC\\\\XDF\\ig" + rest,
      "MSH#*!?$#######ORM*O01\rPID###V2##Müßig*Two##19610403#M\rORC#NW#A1\r");
  INFO(bytes);
  const IncomingOrder order = parse_orders(bytes, "in").at(0);
  CHECK(order.record_id == "V2");
  CHECK(order.name == "Müßig, Two");
  CHECK(order.birth_date == "1961-04-03");
  CHECK(order.sex == "male");
}

TEST_CASE("A message that is marked as a test orders nothing") {
  std::string message = orm("NW");
  message.replace(message.find("|P|") + 1, 1, GENERATE("T", "D", "t"));
  CHECK_THROWS_WITH(parse_orders(message, "in"), Contains("MSH-11"));
}

TEST_CASE("Another facility's record number is never taken for ours") {
  const std::string both = orm("NW", "555^^^OTHER^MR~A100^^^GENERAL^MR||Virtual");
  CHECK(parse_orders(both, "in", {.facility = "General"}).at(0).record_id == "A100");
  CHECK_THROWS_WITH(parse_orders(both, "in"), Contains("line 2: PID-3"));
  CHECK_THROWS_WITH(parse_orders(both, "in", {.facility = "THIRD"}), Contains("line 2: PID-3"));
}

TEST_CASE("A bad order is refused with its line and cause") {
  const auto [bytes, message] = GENERATE(table<std::string, std::string>({
      {"", "line 1: the file is empty"},
      {"PID|1", "line 1: an HL7 message begins with MSH"},
      {"MSH|^~\\&|||||||ORU^R01", "line 1: the message 'ORU^R01' is no order"},
      {orm("NW") + "PID|2||V3||Virtual", "line 2: the message names more than one patient"},
      {orm("NW", "||Virtual"), "line 2: the patient has no id"},
      {orm("NW", "V2||Virtual||19610231"), "line 2: '19610231' is not in the calendar"},
      {"01380006399\r\n", "line 1: the record '6399' is no order"},
      {"01380006302\r\n017310303", "line 2: the file is cut off"},
  }));
  CHECK_THROWS_WITH(parse_orders(bytes, "in"), Contains("in: " + message));
}

TEST_CASE_METHOD(Hospital, "An order joins the worklist once, and can be cancelled") {
  const std::string file = folder.write("order.hl7", orm("NW"));
  take_orders(*technician, file);
  CHECK_THAT(take_orders(*technician, file).at(0).text(), Contains("ordered already"));
  const StoredStudy study =
      open_study(*technician, list_studies(*technician, "ordered", "V2").at(0).number);
  CHECK(study.order.request == "Spirometry; Cough & wheeze");
  CHECK(study.order.requester == "Virtual, Doctor");
  CHECK(Recording{{.keys = study.facts}}.text("order_id") == "A1^HIS");
  take_orders(*technician, folder.write("cancel.hl7", orm("CA")));
  CHECK(list_studies(*technician, "ordered", "").empty());
  CHECK_THAT(take_orders(*technician, file).at(0).text(), Contains("ordered again"));
  CHECK_THROWS_WITH(
      take_orders(*technician, folder.write("other.hl7", orm("NW", "V2||Someone^Else"))),
      Contains("or name here"));
  move_study(*physician, study.number, "V1", "A mix-up");
  CHECK(open_study(*technician, study.number).facts.empty());
  CHECK_THROWS_WITH(take_orders(*technician, folder / "cancel.hl7"),
                    Contains("moved to another patient"));
  CHECK_THROWS_WITH(cancel_order(*technician, finished_study()), Contains("has trials"));
}

TEST_CASE_METHOD(Hospital,
                 "In a shared folder, each file is taken, refused or left to its reader") {
  const Scratch share;
  set("orders", share.path().string());
  set("gdt", share.path().string());
  signed_study();
  send();
  share.write("someone-else.hl7", orm("NW") + orm("NW", "V1||Zoë||19990101|F"));
  share.write("PFTLPRAX.001", gdt("Virtual", "0158315PFTLAB\r\n"));
  share.write("PRAXEKG1.001", "01380006310\r\n");
  share.write("EKG1PRAX.001", gdt("Virtual", "0138315EKG1\r\n"));
  for (const fs::path& file : fs::directory_iterator(share.path()))
    fs::last_write_time(file, fs::last_write_time(file) - std::chrono::minutes(1));

  const ExchangeSettings settings = records->settings().exchange;
  const Intake intake = take_arrived_orders(*technician, settings);
  CHECK(intake.news.size() == 1);
  CHECK(list_studies(*technician, "ordered", "").size() == 1);
  CHECK(in_turn(refused_orders(settings)).text() == in_turn(intake.problems).text());
  CHECK_THAT(text_of(intake.problems.at(0)),
             Contains("line 7: the patient 'V1' has another date of birth"));
  CHECK(fs::exists(share / "EKG1PRAX.001"));
  CHECK(fs::exists(share / "PRAXEKG1.001"));
  CHECK(fs::exists(share / "HOSPPFTL.001"));
  CHECK(take_arrived_orders(*technician, settings).news.empty());
}

}  // namespace pftlab::testing
