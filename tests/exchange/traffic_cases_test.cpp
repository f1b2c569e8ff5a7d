#include <nlohmann/json.hpp>
#include <set>

#include "apps/services/exchange/gdt/record.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/reception.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/studies/refiling.hpp"
#include "hospital.hpp"
#include "models/words/text.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

struct Switchboard : Hospital {
  static std::string message(const std::string& type, int minute, const std::string& body,
                             const std::string& tail = "P|2.5.1") {
    return fmt::format("MSH|^~\\&|HIS|H|PFTLAB|H|2024050208{:02}00||{}|{}|{}\r{}\r", minute, type,
                       new_uuid().substr(0, 8), tail, body);
  }
  static std::string order(const std::string& control, int minute,
                           const std::string& code = "18759-1") {
    return message(
        "ORM^O01", minute,
        fmt::format("PID|1||V2||Virtual^Two||19610403|F\rORC|{}|P1\rOBR|1|P1||{}^At {}^L", control,
                    code, minute));
  }

  /// MSA-1 of each answer, and ERR-3 where there is one.
  std::string answer(const std::string& text) {
    Reception reception(*technician, records->settings().exchange, [](const Arrival&) {});
    const std::string frames = reception.answer({MllpFrame::State::whole, text}, "127.0.0.1");
    std::vector<std::string> codes;
    for (const Hl7Message& one :
         frames.empty() ? std::vector<Hl7Message>() : parse_hl7(frames, "")) {
      for (const Segment& segment : std::span(one).subspan(1))
        codes.push_back(segment.text(segment.name() == "MSA" ? 1 : 3));
    }
    return joined(codes, " ");
  }

  Segment sent(const std::string& name, int number) {
    const StoredStudy study = open_study(*physician, number);
    const Hl7Message message =
        parse_hl7(
            to_oru(result_to_send(*database, study, report_to_send(study).version), envelope()), "")
            .at(0);
    return *std::ranges::find(message, name, &Segment::name);
  }
  std::string protocol_of_first() {
    return Facts{open_study(*physician, 1).facts}.written(fact::kProtocol);
  }
};

}  // namespace

TEST_CASE_METHOD(Switchboard, "In whatever order they arrive, the latest message stands",
                 "[queue]") {
  std::array minutes{0, 1, 2};
  const std::array controls{"NW", "XO", GENERATE("XO", "CA")};
  int round = 0;
  do {
    for (const int minute : minutes) {
      std::string text = order(controls.at(minute), minute);
      answer(QString::fromStdString(text).replace("P1", QString("P%1").arg(round)).toStdString());
    }
    ++round;
  } while (std::ranges::next_permutation(minutes).found);
  const std::vector<StudyLine> open = list_studies(*technician, "ordered", "");
  CHECK(open.size() == (controls[2] == std::string("CA") ? 0 : 6));
  for (const StudyLine& line : open) CHECK(line.request == "At 2");
  for (const auto& [minute, name] : {std::pair(9, "Newer"), {8, "Older"}})
    CHECK(answer(message("ADT^A08", minute,
                         fmt::format("PID|1||V2||Virtual^{}||19610403", name))) == "AA");
  CHECK(find_patients(*technician, "V2").at(0).name == "Virtual, Newer");
}

TEST_CASE_METHOD(Switchboard, "A number that is changed back is the live one again", "[queue]") {
  const int number = signed_study();
  for (const auto& [minute, from, to] : {std::tuple(1, "V1", "V9"), {2, "V9", "V1"}}) {
    CHECK(answer(message("ADT^A47", minute, fmt::format("PID|1||{}\rMRG|{}", to, from))) == "AA");
    CHECK(sent("PID", number).text(3) == to);
  }
  CHECK(answer(message("ADT^A47", 1, "PID|1||V9\rMRG|V1")) == "AA");
  CHECK(find_patients(*technician, "V9").at(0).record_id == "V1");
  CHECK(check_store(address).empty());
}

TEST_CASE_METHOD(Switchboard,
                 "Two tests under one placer's number are both ordered, and cancelled one by one") {
  CHECK(answer(order("NW", 1)) == "AA");
  CHECK(answer(order("NW", 0, "58477-1")) == "AA");
  CHECK(protocol_of_first().empty());  // The usual one, which holds both.
  CHECK(answer(order("CA", 2, "24627-2")) == "AE 103");
  CHECK(answer(order("CA", 3, "58477-1")) == "AA");
  CHECK(protocol_of_first() == "spirometry");
  CHECK(list_studies(*technician, "ordered", "").size() == 1);
  add_recordings(*technician, 1, {Blow().as_flow()});
  for (int repeat = 0; repeat < 2; ++repeat) CHECK(answer(order("NW", 4, "PROV04")) == "AA");
  CHECK(list_studies(*technician, "", "").size() == 2);
}

TEST_CASE_METHOD(Switchboard, "A file that ends inside ORC is refused") {
  const std::string whole = order("NW", 1);
  for (std::size_t end = whole.find("ORC|"); end < whole.find("\rOBR") + 1; ++end)
    CHECK_THROWS_AS(take_orders(*technician, folder.write("cut.hl7", whole.substr(0, end))),
                    InputError);
  CHECK(list_studies(*technician, "", "").empty());
}

TEST_CASE_METHOD(Switchboard,
                 "Acknowledgements follow MSH-15 and MSH-16, with the codes of table 0357") {
  const std::string sound = "PID|1||V2||Virtual\rORC|NW|P1\rOBR|1|P1||PFT";
  const std::string unknown = "PID|1||V2||Virtual\rORC|NW|P2\rOBR|1|P2||SCAN";
  for (const auto& [type, body, tail, codes] :
       std::vector<std::array<std::string, 4>>{{"OML^O21", sound, "P|2.5.1", "AA"},
                                               {"ORM^O01", sound, "P|2.5.1|||AL|AL", "CA AA"},
                                               {"ORM^O01", sound, "P|2.5.1|||NE|AL", "AA"},
                                               {"ORM^O01", sound, "P|2.5.1|||ER|NE", ""},
                                               {"ORM^O01", sound, "P|2.5.1|||SU|ER", "CA"},
                                               {"ORM^O01", unknown, "P|2.5.1|||AL|AL", "CE 103"},
                                               {"ORM^O01", unknown, "P|2.5.1|||NE|ER", "AE 103"},
                                               {"SIU^S12", sound, "P|2.5.1|||AL", "CR 200"},
                                               {"ADT^A03", sound, "P|2.5.1", "AR 201"},
                                               {"ORM^O01", sound, "T|2.5.1|||AL", "CR 202"},
                                               {"ORM^O01", sound, "P|3.0|||AL", "CR 203"},
                                               {"ORM^O01", "ORC|NW|P3", "P|2.5.1", "AE 100"}}) {
    INFO(type << ' ' << tail);
    CHECK(answer(message(type, 1, body, tail)) == codes);
  }
  set("testing", true);
  CHECK(answer(message("ORM^O01", 1, sound, "T|2.5.1")) == "AA");
  CHECK(sent("MSH", signed_study()).text(11) == "T");
}

TEST_CASE("Names are read in the character set that MSH-18 names, or refused") {
  const auto name_in = [](const std::string& label, const std::string& bytes) {
    return parse_orders(Switchboard::message("ORM^O01", 1, "PID|1||V2||" + bytes + "\rORC|NW|P1",
                                             "P|2.5||||||" + label),
                        "")
        .at(0)
        .name;
  };
  // The second byte of the first Japanese and of the last two Chinese letters is a delimiter of
  // HL7.
  CHECK(name_in("~ISO IR87", "\x1B$BF|K\\\x1B(B") == "日本");
  CHECK(name_in("KS X 1001", "\xC7\xD1\xB1\xB9") == "한국");
  CHECK(name_in("GB 18030-2000", "\xD6\xD0\xCE\xC4") == "中文");
  CHECK(name_in("BIG-5", "\xB3\x5C\xA5\x7C") == "許四");
  CHECK_THROWS_WITH(name_in("JAS2020", "\x93\xFA\x96\x7B"), Contains("MSH-18"));
}

TEST_CASE("GDT's dates are read in both orders") {
  for (const char* born : {"03041961", "19610403"})
    CHECK(
        parse_orders(
            GdtRecord{"6302", 0, {{"3000", "V2"}, {"3101", "Virtual"}, {"3103", born}}}.bytes(), "")
            .at(0)
            .birth_date == "1961-04-03");
}

TEST_CASE_METHOD(Switchboard, "A result returns the ordered code, its time, and an id that fits") {
  answer(order("NW", 1));
  set_facts(*technician, seen(1), {{"height_cm", "168"}});
  add_recordings(*technician, 1, {Blow().as_flow()});
  finish_stored(*technician, 1);
  records->sign(seen(1), "", {});
  const Segment obr = sent("OBR", 1);
  CHECK(obr.encoded(4) == "18759-1^At 1^L");
  CHECK(obr.text(7).size() == 19);
  CHECK(obr.encoded(3).size() <= 22);

  SignedResult made = result(1);
  made.observations.resize(2);
  made.observations[0].label = "TLC single-breath-nitrogen";
  made.observations[1].label = "TLC single-breath-nitrogen.post";
  std::set<std::string> ids;
  const GdtRecord record = parse_gdt(to_gdt(made, envelope(), ""), "").at(0);
  for (const GdtField& field : record.fields) {
    if (field.id == "8410" && field.content.size() <= 20) ids.insert(field.content);
  }
  CHECK(ids.size() == 2);
  CHECK(record.text("8402") == "LUFU02");
}

TEST_CASE_METHOD(Switchboard,
                 "A withdrawal reaches every destination under the old ids, and a move makes one",
                 "[queue]") {
  const Scratch out;
  for (const char* format : {"hl7", "fhir", "gdt", "csv"}) set(format, out.path().string());
  const int number = signed_study();
  CHECK(send().size() == 4);
  const Segment first = sent("OBR", number);
  const auto bundle = nlohmann::json::parse(to_fhir(result(number), envelope()));
  add_patient(*technician, {"V2", "Virtual, Two", "1970-03-25", "female"});
  CHECK_THROWS_AS(withdraw_report(*technician, number, "Wrong"), Refused);
  if (GENERATE(true, false)) {
    withdraw_report(*physician, number, "Not this patient's");
    CHECK(open_study(*physician, number).state == StudyState::withdrawn);
    CHECK(earlier_visits(*physician, open_study(*physician, finished_study("2025-05-02"))).empty());
    CHECK_THROWS_AS(withdraw_report(*physician, number, "Again"), InputError);
  }
  move_study(*administrator, number, "V2", "The wrong patient");
  const std::vector<Letter> letters = send();
  CHECK(std::ranges::count_if(letters, [](const Letter& one) {
          return one.withdraws && one.state == Letter::State::sent;
        }) == 4);

  const Segment taken_back = sent("OBR", number);
  CHECK(sent("PID", number).text(3) == "V1");
  CHECK(taken_back.encoded(3) == first.encoded(3));
  CHECK(taken_back.text(22) > first.text(22));
  CHECK(taken_back.text(25) == "X");
  const Hl7Message whole = parse_hl7(to_oru(result(number), envelope()), "").at(0);
  for (const Segment& segment : whole) CHECK((segment.name() != "OBX" || segment.text(11) == "W"));
  const auto again = nlohmann::json::parse(to_fhir(result(number), envelope()));
  REQUIRE(again["entry"].size() == bundle["entry"].size());
  for (std::size_t k = 0; k < again["entry"].size(); ++k) {
    CHECK(again["entry"][k]["fullUrl"] == bundle["entry"][k]["fullUrl"]);
    CHECK(again["entry"][k]["resource"].value("status", "entered-in-error") == "entered-in-error");
  }
  CHECK_THAT(read_file(out / "HOSPPFTL.002"), Contains("WITHDRAWN") && !Contains("8420"));

  records->sign(seen(number), "Now under the right patient", {});
  CHECK(sent("PID", number).text(3) == "V2");
  CHECK(sent("OBR", number).encoded(3) != first.encoded(3));
  CHECK(sent("OBR", number).text(25) == "F");
}

TEST_CASE_METHOD(
    Switchboard,
    "A report that never left is only stopped, and a clock that was ahead holds up none",
    "[queue]") {
  set("hl7", folder / "absent");
  withdraw_report(*physician, signed_study(), "Signed in haste");
  CHECK(send().empty());
  signed_study();
  later = std::chrono::days(365);
  CHECK(send().at(0).state == Letter::State::waiting);
  later = {};
  std::filesystem::create_directory(folder / "absent");
  CHECK(send().at(0).state == Letter::State::sent);
}

}  // namespace pftlab::testing
