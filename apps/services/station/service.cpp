#include "apps/services/station/service.hpp"

#include <fstream>
#include <thread>
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/exchange/sending.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "daq/recording/files.hpp"
#include "db/backup/mending.hpp"
#include "db/store/files/workbench.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr const char* kLastRound = ".last-round";
constexpr const char* kToShow = ".to-show";

fs::path service_lock_in(const fs::path& home, bool simulated) {
  return home / (simulated ? ".serving-virtual" : ".serving");
}

bool is_younger(const fs::path& file, std::chrono::minutes age) {
  std::error_code absent;
  const auto written = fs::last_write_time(file, absent);
  return !absent && std::chrono::abs(fs::file_time_type::clock::now() - written) < age;
}

/// False once it is asked to stop.
bool rest(std::chrono::milliseconds pause, const std::stop_token& stop) {
  for (; pause > 0ms && !stop.stop_requested(); pause -= 100ms) std::this_thread::sleep_for(100ms);
  return !stop.stop_requested();
}

}  // namespace

Service::Service(fs::path home, bool simulated, Tell tell)
    : home_(std::move(home)), simulated_(simulated), tell_(std::move(tell)) {
  // A server may be away just now, and is waited for.
  if (!is_set_up(store_address(home_, simulated_)))
    throw InputError(home_, 0,
                     "holds no lab yet; set one up first, or name its folder in PFTLAB_HOME");
  if (!lock_.emplace(service_lock_in(home_, simulated_)).is_ours())
    throw Failure(phrase("a service is running already for {}", home_.string()));
}

std::unique_ptr<Records> Service::open() const {
  return std::make_unique<Records>(home_, store_address(home_, simulated_), [](Database& database) {
    return Session::of_the_service(database);
  });
}

std::vector<Phrase> Service::listen(Records& records, const std::stop_token& stop) {
  const auto written = [file = settings_file_in(home_)] {
    std::error_code absent;
    return fs::last_write_time(file, absent);
  };
  const auto before = written();
  const ExchangeSettings settings = records.settings().exchange;
  if (!settings.listening) return {};
  std::stop_source anew;
  const std::jthread watch([&](const std::stop_token& done) {
    while (rest(200ms, done) && !stop.stop_requested() && written() == before) {
    }
    anew.request_stop();
  });
  listen_for_orders(
      records.session, settings, anew.get_token(),
      [this](const std::string& place) { tell_(phrase("listening on {}", place)); },
      [this](const Arrival& arrival) {
        if (!arrival.taken)
          tell_(
              phrase("a message from {} was refused; see 'pftlab exchange list'", arrival.sender));
      });
  return {};
}

std::vector<Phrase> Service::take_in(Records& records, const std::stop_token& /*stop*/) {
  const ExchangeSettings settings = records.settings().exchange;
  const Intake intake = take_arrived_orders(records.session, settings);
  if (intake.to_show) write_whole_file(home_ / kToShow, std::to_string(*intake.to_show));
  std::vector<Phrase> problems;
  if (!intake.problems.empty()) {
    const Phrase folder = problem_with_orders_folder(settings);
    problems.push_back(folder.empty() ? "a file of orders was not taken; see 'pftlab exchange list'"
                                      : folder);
  }
  return problems;
}

std::vector<Phrase> Service::empty_spool(Records& records, const std::stop_token& /*stop*/) {
  const Delivery delivery = records.catch_up();
  if (delivery.sent > 0) tell_(phrase("{} from the spool: stored.", delivery.sent));
  std::ranges::for_each(delivery.notices, tell_);
  if (delivery.problems.empty()) return {};
  return {"some trials still wait in the spool; see 'pftlab db sync'"};
}

std::vector<Phrase> Service::send(Records& records, const std::stop_token& stop) {
  std::vector<Phrase> problems;
  for (const Letter& letter :
       send_due(records.session, records.database, records.settings().exchange, stop)) {
    if (!letter.problem.empty())
      problems.push_back(phrase("study {} has not gone to {}; see 'pftlab exchange list'",
                                letter.study, letter.destination));
  }
  return problems;
}

std::vector<Phrase> Service::back_up(Records& records, const std::stop_token& stop) {
  clear_workbenches(home_);
  BackupOutcome outcome = back_up_and_prove(records.database, records.settings(), stop);
  if (outcome.made.empty()) return {};
  tell_(phrase("made the backup {}", outcome.made.string()));
  std::ranges::for_each(outcome.notices, tell_);
  note_maintenance(records.session, "backup to " + outcome.made.string());
  if (outcome.damage.empty()) return {};
  return {"the backup is made, but the store is damaged; see 'pftlab db check'"};
}

bool Service::run_once() {
  const std::unique_ptr<Records> records = open();
  bool all_went = true;
  for (const Chore chore :
       {&Service::empty_spool, &Service::take_in, &Service::send, &Service::back_up}) {
    std::vector<Phrase> problems;
    try {
      problems = (this->*chore)(*records, {});
    } catch (const std::exception& problem) {
      problems = {words_of(problem)};
    }
    std::ranges::for_each(problems, tell_);
    all_went = all_went && problems.empty();
  }
  note_round(home_);
  return all_went;
}

void Service::repeat(Chore chore, std::chrono::milliseconds pause, const std::stop_token& stop) {
  std::unique_ptr<Records> records;
  std::vector<Phrase> told;
  do {
    std::vector<Phrase> problems;
    try {
      if (!records) records = open();
      problems = (this->*chore)(*records, stop);
    } catch (const Stopped&) {
      return;
    } catch (const std::exception& problem) {
      problems = {words_of(problem)};
      records.reset();
    }
    // A fault that lasts is told once.
    if (problems != told) std::ranges::for_each(problems, tell_);
    told = problems;
  } while (rest(pause, stop));
}

void Service::run(const std::stop_token& stop) {
  fs::remove(home_ / kLastRound);
  std::vector<std::jthread> threads;
  for (const auto& [chore, pause] :
       {std::pair<Chore, std::chrono::milliseconds>(&Service::listen, 1s),
        {&Service::take_in, 1s},
        {&Service::send, 1s},
        {&Service::empty_spool, 10s},
        {&Service::back_up, 30s}})
    threads.emplace_back(&Service::repeat, this, chore, pause, stop);
}

bool service_is_running(const fs::path& home, bool simulated) {
  return FileLock::is_held(service_lock_in(home, simulated));
}

void note_round(const fs::path& home) {
  if (!is_younger(home / kLastRound, 1min)) write_whole_file(home / kLastRound, "");
}

bool is_attended(const fs::path& home, bool simulated) {
  return service_is_running(home, simulated) || is_younger(home / kLastRound, 15min);
}

std::optional<int> take_study_to_show(const fs::path& home) {
  int study = 0;
  if (is_younger(home / kToShow, 2min)) std::ifstream(home / kToShow) >> study;
  std::error_code absent;
  fs::remove(home / kToShow, absent);
  return study > 0 ? std::optional(study) : std::nullopt;
}

}  // namespace pftlab
