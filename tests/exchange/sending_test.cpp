#include <QProcess>
#include <set>

#include "apps/services/exchange/hl7/message.hpp"
#include "apps/services/exchange/hl7/mllp.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/studies.hpp"
#include "hospital.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

namespace fs = std::filesystem;
using State = Letter::State;
using std::chrono::minutes;

class Receiver {
 public:
  explicit Receiver(const QStringList& answers) {
    process_.start("/usr/bin/python3",
                   QStringList{(source_folder() / "tests/exchange/checkers/receiver.py").c_str(),
                               folder_.path().c_str()} +
                       answers);
    while (!fs::exists(folder_ / "port")) REQUIRE_FALSE(process_.waitForFinished(20));
  }

  ~Receiver() {
    process_.closeWriteChannel();
    process_.waitForFinished();
  }

  std::string address() const { return "127.0.0.1:" + read_file(folder_ / "port"); }
  Hl7Message message(int number) const {
    return parse_hl7(read_file(folder_ / (std::to_string(number) + ".hl7")), "received").at(0);
  }

 private:
  Scratch folder_;
  QProcess process_;
};

}  // namespace

TEST_CASE("Two stores send their study 1 to one folder under different names") {
  const Scratch shared;
  std::set<std::string> fillers;
  for (int room = 0; room < 2; ++room) {
    Hospital lab;
    lab.set("hl7", shared.path().string());
    REQUIRE(lab.signed_study() == 1);
    const std::string first = lab.result(1).filler_id();
    lab.amend(1);
    lab.send();
    CHECK(lab.result(1).filler_id() == first);
    CHECK_THAT(read_file(shared / ("pftlab-1-" + first + "-v2.hl7")), Contains("|" + first + "|"));
    fillers.insert(first);
  }
  CHECK(fillers.size() == 2);
}

TEST_CASE_METHOD(Hospital, "With no destination set, nothing is queued") {
  signed_study();
  CHECK(list_letters(*physician).empty());
  CHECK_THROWS_WITH(queue_report(*physician, finished_study(), {"csv"}),
                    Contains("only a signed report"));
}

TEST_CASE_METHOD(
    Hospital,
    "A message is sent again, the same, until it is acknowledged, and its correction follows",
    "[queue]") {
  const Receiver receiver({"hang-up", "another", "AR", "AA"});
  set("mllp", receiver.address());
  set("acknowledgement_s", 3.0);
  const int number = signed_study();
  amend(number);
  for (const char* problem : {"hung up", "no acknowledgement", "answered 'AR'"}) {
    const std::vector<Letter> tried = send();
    REQUIRE(tried.size() == 1);
    CHECK(tried[0].state == State::waiting);
    CHECK_THAT(text_of(tried[0].problem), Contains(problem));
    CHECK(send().empty());
    later += minutes(5);
  }
  CHECK(send().size() == 2);
  CHECK(std::ranges::count(list_letters(*physician), State::sent, &Letter::state) == 2);
  CHECK(receiver.message(4)[0].text(10) == receiver.message(1)[0].text(10));
  CHECK(receiver.message(5)[0].text(10) != receiver.message(1)[0].text(10));
  CHECK(receiver.message(4)[1].text(5) == kFamily);
  CHECK(receiver.message(4)[3].text(25) == "F");
  CHECK(receiver.message(5)[3].text(25) == "C");
  CHECK(receiver.message(5)[3].text(3) == receiver.message(4)[3].text(3));
}

TEST_CASE_METHOD(Hospital, "A refused message waits for a person, and never follows its correction",
                 "[queue]") {
  const Receiver receiver({"AE", "AE", "CA"});
  set("mllp", receiver.address());
  const int number = signed_study();
  CHECK(send().at(0).state == State::failed);
  later += minutes(600);
  CHECK(send().empty());
  retry_letter(records->session, 1);
  CHECK(send().at(0).state == State::failed);
  physician->confirm_clock();
  amend(number);
  CHECK(send().at(0).version == 2);
  CHECK_THROWS_WITH(retry_letter(records->session, 1), Contains("no message 1 waits"));
}

TEST_CASE_METHOD(Hospital,
                 "A receiver that is down holds up no other, and is given up after a day") {
  set("mllp", Receiver({"AA"}).address());
  const Scratch out;
  for (const char* format : {"hl7", "fhir", "gdt", "csv"}) set(format, out.path().string());
  signed_study();
  signed_study();
  CHECK(send().size() == 9);
  const std::string one = "pftlab-1-" + result(1).unique_id;
  const std::string two = "pftlab-2-" + result(2).unique_id;
  for (const std::string& name : {one + "-v1.hl7", two + "-v1.json", one + "-v1.csv",
                                  std::string("HOSPPFTL.002"), two + "-v1.pdf"})
    CHECK(fs::exists(out / name));
  CHECK(std::distance(fs::directory_iterator(out.path()), {}) == 10);
  for (int hour = 0; hour < 30; ++hour, later += minutes(61)) send();
  const Letter first = list_letters(records->session).at(0);
  CHECK(first.state == State::failed);
  CHECK_THAT(text_of(first.problem), Contains("cannot be reached"));
}

TEST_CASE_METHOD(Hospital, "A share that is not mounted is waited for, not made") {
  set("csv", folder / "share");
  signed_study();
  CHECK(send().at(0).state == State::waiting);
  CHECK(fs::create_directory(folder / "share"));
  later += minutes(2);
  CHECK(send().at(0).state == State::sent);
}

TEST_CASE_METHOD(Hospital, "A letter in flight is no one else's, and a moved study's never goes",
                 "[queue]") {
  set("csv", folder.path().string());
  const int number = signed_study();
  const Letter letter = claim_letter(records->session, records->database, {"csv"}).value();
  CHECK_THROWS(retry_letter(*physician, letter.serial));
  queue_report(*physician, number, {"csv"});
  CHECK(send().empty());
  add_patient(*technician, {"V2", "Virtual other"});
  move_study(*physician, number, "V2", "A mix-up");
  settle_letter(records->session, letter, "no answer", true);
  later += minutes(600);
  // It may have arrived, so it is withdrawn.
  const std::vector<Letter> sent = send();
  REQUIRE(sent.size() == 1);
  CHECK(sent[0].withdraws);
}

TEST_CASE("An acknowledgement is found however it is split or joined") {
  const std::string bytes =
      "\x0BMSH|^~\\&|||||||ACK|1|P|2.5.1\rMSA|AA|old\r\x1C\r\x0BMSH|^~\\&|||||||ACK|2|P|2.5.1\rMSA|"
      "AE|mine\r"
      "ERR|||207^Unknown patient|E\r\x1C\r";
  for (std::size_t cut = 0; cut + 1 < bytes.size(); ++cut) {
    AcknowledgementWatch watch("mine");
    CHECK_FALSE(watch.take(bytes.substr(0, cut)));
    CHECK_THAT(text_of(watch.take(bytes.substr(cut)).value().problem), Contains("Unknown patient"));
  }
}

TEST_CASE("A simulated report goes out only when it is asked for, and is marked") {
  const Scratch home;
  setenv("PFTLAB_HOME", home.path().c_str(), 1);
  fs::copy_file(source_folder() / "tests/db/frozen/version-1.sqlite", home / "virtual.sqlite");
  home.write("settings.toml", "[exchange]\nhl7 = '" + home.path().string() + "'\n");
  const auto as_physician = [](std::vector<std::string> words) {
    words.insert(words.end(), {"--virtual", "--user", "physician"});
    const Outcome outcome = run_pftlab(words, kPassword);
    INFO(outcome.err);
    CHECK(outcome.status == 0);
    return outcome.out;
  };
  as_physician({"study", "sign", "1", "--revision", "5", "--amend", "An example"});
  as_physician({"exchange", "run"});
  CHECK_FALSE(fs::exists(home / "pftlab-simulated-1-v2.hl7"));
  as_physician({"exchange", "send", "1"});
  CHECK_THAT(read_file(home / "pftlab-simulated-1-v2.hl7"),
             Contains("|T|2.5.1|") && Contains("SIMULATED"));
  CHECK_THAT(as_physician({"exchange", "list"}), Contains("sent"));
}

}  // namespace pftlab::testing
