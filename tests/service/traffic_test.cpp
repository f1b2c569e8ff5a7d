#include <random>
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/messages/outbox.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "served_lab.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

struct ConnectedLab : ServedLab {
  ConnectedLab() {
    issue_certificates(folder);
    folder.write(
        "settings.toml",
        fmt::format(
            "[exchange]\nlisten = 'tls://{}'\nmllp = 'tls://127.0.0.1:{}'\ncertificate = "
            "'lab.pem'\nkey = 'lab.private'\nauthority = 'authority.pem'\nacknowledgement_s = 1\n",
            orders_port, results_port));
  }

  std::vector<std::string> hospital(const std::string& task, const std::string& certificate,
                                    const std::string& messages = "") const {
    return {"/usr/bin/python3",
            source_folder() / "tests/service/hospital.py",
            folder.path(),
            task,
            std::to_string(task == "send" ? orders_port : results_port),
            certificate,
            folder.write(task + ".hl7", messages)};
  }

  std::unique_ptr<Running> receiver(const std::string& certificate) const {
    std::filesystem::remove(folder / "received");
    auto running =
        std::make_unique<Running>(hospital("receive", certificate), folder / "receiver.log");
    REQUIRE(soon([&] { return std::filesystem::exists(folder / "received"); }));
    return running;
  }

  /// With the numbers of another report, since only the traffic is under test.
  void sign_quickly(int number, const SignedReport& model) {
    physician->act(Action::sign, "", [&](Database& store, AuditEntry& entry) {
      if (open_study(*physician, number).state == StudyState::ordered) {
        add_trial(*physician, number, new_uuid(), Blow{.duration_s = 1}.as_flow(100));
        finish_study(*physician, seen_in(store, number), "{}");
      }
      const StoredStudy study = read_study(store, number);
      sign_study(*physician, seen_in(store, number),
                 {static_cast<int>(study.reports.size()) + 1, entry.stamp, "Test physician",
                  "A slip", "Normal.", inputs_text(study), model.result, "%PDF"},
                 {"mllp"});
    });
  }
  static Seen seen_in(Database& store, int number) {
    return {number, read_study_head(store, number).first.revision};
  }

  const int orders_port = free_port();
  const int results_port = free_port();
};

std::string message_for(int patient, int minute, const std::string& type, const std::string& name,
                        const std::string& control) {
  return fmt::format(
             "MSH|^~\\&|HIS|H|PFTLAB|H|2024050208{1:02}00+0000||{2}|{0}-{1}|P|2.5.1\rPID|1||P{0}||"
             "Virtual^{3}||19610403|F\r",
             patient, minute, type, name) +
         (control.empty() ? ""
                          : fmt::format("ORC|{1}|O{0}\rOBR|1|O{0}||18759-1^Request {2}\r", patient,
                                        control, minute)) +
         "\n";
}

/// Five messages for each patient. All but the first come in any order, and some come twice.
std::string orders_and_updates(int patients, std::mt19937& random) {
  std::string all;
  std::vector<std::string> later;
  for (int k = 0; k < patients; ++k) {
    all += message_for(k, 0, "ORM^O01", "First", "NW");
    later.insert(
        later.end(),
        {message_for(k, 1, "ADT^A08", "Second", ""), message_for(k, 2, "ADT^A08", "Third", ""),
         message_for(k, 3, "ORM^O01", "Third", "XO"), message_for(k, 4, "ORM^O01", "Third", "XO")});
    if (k % 10 == 0) later.push_back(message_for(k, 0, "ORM^O01", "First", "NW"));
  }
  std::ranges::shuffle(later, random);
  return all + joined(later, "");
}

}  // namespace

TEST_CASE_METHOD(
    ConnectedLab,
    "Over 2,000 messages pass once each and in order, through kills, silence and a moving clock") {
  constexpr int kPatients = 330;
  const std::array clocks{"", "+2m", "+3d", "", "+2h"};
  std::mt19937 random(1);
  sign(finished_study());
  const SignedReport model = open_study(*physician, 1).reports.at(0);
  const auto listening = receiver("hospital");
  int kills = 0;
  const auto serve_until = [&](const std::function<bool()>& is_done) {
    for (; !is_done() && kills < 400; ++kills) {
      const auto service = serve(clocks.at(kills % clocks.size()));
      std::this_thread::sleep_for(std::chrono::milliseconds(400 + random() % 1500));
    }
    REQUIRE(is_done());
  };

  Running sender(hospital("send", "hospital", orders_and_updates(kPatients, random)),
                 folder / "answers");
  serve_until([&] { return sender.has_ended(); });
  const std::vector<std::string> answers = split(read_file(folder / "answers"), "\n");
  CHECK(std::ranges::count(answers, "AA") == 5 * kPatients + kPatients / 10);
  REQUIRE(count("studies") == 1 + kPatients);
  CHECK(count("patients WHERE name = 'Virtual, Third'") == kPatients);
  CHECK(count("orders WHERE request = 'Request 4'") == kPatients);

  std::map<std::string, std::string> expected;
  for (int number = 2; number < 2 + kPatients; ++number) {
    std::string& course = expected[open_study(*physician, number).patient.record_id] = "F";
    sign_quickly(number, model);
    if (number % 3 != 0) continue;
    set_facts(*physician, seen(number), {{"comment", "Seen again"}});
    sign_quickly(number, model);
    course += "C";
  }
  const auto all_have_gone = [&] { return count("outbox WHERE state <> 'sent'") == 0; };
  serve_until(all_have_gone);
  for (int number = 2; number < 2 + kPatients; number += 11) {
    withdraw_report(*physician, number, "Not this patient's");
    expected[open_study(*physician, number).patient.record_id] += "X";
  }
  serve_until(all_have_gone);

  // A message that got no answer comes again under the same id, by which a hospital knows it.
  std::map<std::string, std::string> arrived;
  std::map<std::string, std::string> patient_of;
  std::set<std::string> ids;
  for (const std::string& line : split(read_file(folder / "received"), "\n")) {
    const std::vector<std::string> field = split(line, " ");
    INFO(line);
    CHECK(field.at(1).substr(1) == field.at(2).substr(1));
    CHECK(patient_of.emplace(field[3], field[1]).first->second == field[1]);
    CHECK(field.at(5) == (field[4] == "X" ? "W" : field[4]));
    if (ids.insert(field[0]).second)
      arrived[field[1]] += field[4];
    else
      CHECK(arrived[field[1]].ends_with(field[4]));
  }
  CHECK(arrived == expected);
  WARN(answers.size() + ids.size() << " messages, and " << kills << " kills");
  CHECK(answers.size() + ids.size() > 2000);
  CHECK(kills >= 5);
  CHECK(count("audit WHERE login = 'pftlab serve'") > 2000);
  CHECK_THAT(done({"db", "check"}), Contains("Sound"));
  CHECK_THAT(read_file(folder / "service.log"), !Contains("Virtual"));
}

TEST_CASE_METHOD(ConnectedLab, "Neither side of MLLP talks to a certificate that it cannot trust") {
  {
    const auto service = serve();
    REQUIRE(soon([&] { return is_listening(folder.path()); }));
    for (const char* certificate : {"none", "stranger"})
      CHECK_THAT(
          run(hospital("send", certificate, message_for(1, 0, "ORM^O01", "First", "NW"))).err,
          Contains("turned away"));
    CHECK_FALSE(send_by_mllp({"127.0.0.1", static_cast<std::uint16_t>(orders_port)},
                             message_for(1, 0, "ORM^O01", "First", "NW"), "1-0", 5)
                    .problem.empty());
    CHECK(count("studies") == 0);
    CHECK(run(hospital("send", "hospital", message_for(1, 0, "ORM^O01", "First", "NW"))).out ==
          "AA\n");
    CHECK_THAT(pftlab({"serve"}).err, Contains("running already"));
    CHECK_THAT(pftlab({"status"}).out, Contains("by TLS"));
    CHECK(service->stop() == 0);
  }
  CHECK_THAT(pftlab({"status"}).out,
             Contains("Nothing listens") && Contains("No service is running"));
  const int number = finished_study();
  sign(number);
  for (const std::string certificate : {"stranger", "misnamed", "hospital"}) {
    const auto listening = receiver(certificate);
    const Outcome sent =
        pftlab({"exchange", "send", std::to_string(number), "--user", "physician"});
    INFO(certificate << sent.err);
    CHECK((sent.status == 0) == (certificate == "hospital"));
    CHECK(read_file(folder / "received").empty() == (certificate != "hospital"));
  }
}

TEST_CASE_METHOD(ServedLab,
                 "One round takes the folder's orders, empties the spool, sends and backs up") {
  const Scratch shared;
  folder.write("settings.toml",
               fmt::format("[exchange]\norders = '{0}'\nfhir = '{0}'\n", shared.path().string()));
  const int number = finished_study();
  sign(number);
  queue_report(*physician, number, {"fhir"});
  const int waiting = order_study(*technician, "V1", {}, {});
  folder.write("spool/1.csv",
               fmt::format("# study: {}\n# trial_id: one\n{}", waiting, to_text(Blow().as_flow())));
  std::filesystem::last_write_time(
      shared.write("order.hl7", message_for(1, 0, "OML^O21", "First", "NW")),
      std::filesystem::file_time_type::clock::now() - std::chrono::minutes(1));
  CHECK_THAT(done({"serve", "--once"}), Contains("made the backup"));
  CHECK(count("studies") == 3);
  CHECK(open_study(*technician, waiting).trials.size() == 1);
  CHECK(count("outbox WHERE state = 'sent'") == 1);
  CHECK(count("audit WHERE login = 'pftlab serve' AND action = 'maintain the database'") == 1);
  const Outcome status = pftlab({"status", "--json"});
  const auto json = nlohmann::json::parse(status.out);
  CHECK(json["orders"]["well"] == true);
  CHECK(json["results"]["well"] == true);
  CHECK_THAT(json["backup"]["text"].get<std::string>(),
             Contains("No backup folder on another disk"));
  CHECK(status.status == 1);
}

}  // namespace pftlab::testing
