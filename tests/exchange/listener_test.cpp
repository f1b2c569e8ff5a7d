#include <future>
#include <thread>

#include <set>
#include "apps/services/exchange/hl7/mllp.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "hospital.hpp"
#include "models/words/text.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

/// On a free port of the loopback address.
class RunningListener {
 public:
  RunningListener(Hospital& hospital, const Listening& limits)
      : thread_([&hospital, limits, this](const std::stop_token& stop) {
          Database database(hospital.address);
          Session session(database, *hospital.technician);
          listen_for_orders(
              session, {.listening = limits}, stop,
              [this](const std::string& text) { opened_.set_value(*parse_endpoint(text)); },
              [](const Arrival&) {});
        }),
        place(opened_.get_future().get()) {}

  std::string problem_with(const std::string& id) const {
    return send_by_mllp(
               place,
               "MSH|^~\\&|HIS||||||ORM^O01|" + id + "|P|2.5\rPID|1||V2||Virtual\rORC|NW|" + id, id,
               60)
        .problem.text();
  }

 private:
  std::promise<Endpoint> opened_;
  std::jthread thread_;

 public:
  const Endpoint place;
};

}  // namespace

TEST_CASE_METHOD(
    Hospital, "An independent client gets the right acknowledgements, however its messages are cut",
    "[queue]") {
  {
    const RunningListener listener(*this, {.applications = {"HIS"}, .most_bytes = 4096});
    const Outcome sent =
        run({"/usr/bin/python3", source_folder() / "tests/exchange/checkers/sender.py",
             std::to_string(listener.place.port)});
    INFO(sent.err);
    CHECK(joined(split(sent.out, "\n")) ==
          "plain AA 1, repeated AA 1, scan AE 2, test AR 3, stranger AR 4, enhanced CA 5, split AA "
          "6, joined AA 7, joined AA 8, resumed AA 11, long AR 12, long AA 13, noise AR \"\"");
  }
  std::set<std::string> ordered;
  const std::vector<StudyLine> lines = list_studies(*technician, "", "");
  for (const StudyLine& line : lines)
    ordered.emplace(
        *Recording{{.keys = open_study(*technician, line.number).facts}}.text("order_id"));
  CHECK(ordered == std::set<std::string>{"1", "5", "6", "7", "8", "11", "13"});
  CHECK(lines.size() == ordered.size());
  CHECK(lines.at(0).patient->name == "Virtual, Zoë");
  const std::vector<Arrival> arrivals = list_arrivals(*technician);
  CHECK(std::ranges::count(arrivals, true, &Arrival::taken) == 7);
  CHECK(std::ranges::count(arrivals, "the message was cut off before its end", &Arrival::outcome) ==
        2);
}

TEST_CASE_METHOD(
    Hospital,
    "The listener keeps to its senders and its rate, and acknowledges only what is stored") {
  CHECK_FALSE(RunningListener(*this, {.networks = {"192.0.2.0/24"}}).problem_with("1").empty());
  CHECK_THAT(text_of(list_arrivals(*technician).at(0).outcome),
             Contains("not on the list of senders"));

  const RunningListener listener(*this, {.networks = {"127.0.0.1"}, .most_per_minute = 3});
  database->query("ALTER TABLE inbox RENAME TO away");
  CHECK_THAT(listener.problem_with("1"), Contains("'AR'") && Contains("cannot store"));
  database->query("ALTER TABLE away RENAME TO inbox");
  CHECK(list_studies(*technician, "", "").empty());
  CHECK(listener.problem_with("1").empty());
  cancel_order(*technician, 1);
  CHECK(listener.problem_with("1").empty());
  CHECK(list_studies(*technician, "ordered", "").empty());
  CHECK_THAT(listener.problem_with("2"), Contains("more than 3 messages"));
}

TEST_CASE("The listener is off by default, and on loopback unless its senders are listed") {
  const auto read = [](const std::string& text) {
    return ExchangeSettings::from(TomlTable::parse("settings.toml", text)).listening;
  };
  CHECK_FALSE(read(""));
  CHECK(read("listen = 2575")->address == "127.0.0.1");
  CHECK_THROWS_WITH(read("listen = '0.0.0.0:2575'\nsenders = ['HIS']"),
                    Contains("must list their addresses"));
  CHECK_THROWS_WITH(read("listen = 2575\nsenders = ['192.0.2.300']"),
                    Contains("neither an address"));
  CHECK(read("listen = '0.0.0.0:2575'\nsenders = ['192.0.2.0/24', 'HIS']")->applications ==
        std::vector<std::string>{"HIS"});
}

}  // namespace pftlab::testing
