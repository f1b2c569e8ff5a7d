#include "apps/services/archive/survey.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/seals.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

// Each holds a study's samples, and a station has other work to do.
constexpr unsigned kMostThreads = 4;

Phrase left_out_for(int number, const std::exception& problem) {
  return InputError(study_subject(number), 0, words_of(problem).without_asides()).words();
}

std::vector<int> numbers_within(Database& database, const Survey& survey, Coverage& coverage) {
  std::vector<int> numbers;
  for (const int number : study_numbers(database)) {
    if (survey.stop.stop_requested()) throw Stopped();
    try {
      const StoredStudy head = read_study_head(database, number).first;
      const Date day = test_day(head);
      if (head.state > StudyState::ordered && day >= survey.from.value_or(day) &&
          day <= survey.to.value_or(day))
        numbers.push_back(number);
    } catch (const Damaged& problem) {
      coverage.left_out.push_back(left_out_for(number, problem));
    }
  }
  return numbers;
}

StoredStudy whole_study(Database& database, int number, const std::vector<Key>& lab_rules) {
  StoredStudy study;
  database.snapshot([&] { study = read_study(database, number); });
  for (const StoredTrial& trial : study.trials) {
    if (!trial.damage.empty()) throw Damaged(trial.damage);
  }
  if (study.reports.empty()) study.lab_rules = lab_rules;
  return study;
}

}  // namespace

Date test_day(const StoredStudy& study) {
  const auto stated = Facts{study.facts}.date(fact::kTestDate);
  return stated ? *stated : parse_date(to_string(study.order.stamp.day()));
}

Json standing_result(const StoredStudy& study) {
  return study.state >= StudyState::signed_off ? signed_json(study.reports.back().result)
                                               : json_of(analyse_stored(study));
}

Coverage survey_archive(Session& session, Action action, const std::string& purpose,
                        const Survey& survey, const Examine& examine) {
  if (survey.from && survey.to && *survey.from > *survey.to)
    throw InputError("the range ends before it begins");
  session.act(action, "", [&](Database& /*database*/, AuditEntry& entry) {
    entry.detail = fmt::format("{}, from {} to {}", purpose,
                               survey.from ? to_string(*survey.from) : "the first",
                               survey.to ? to_string(*survey.to) : "the last");
  });
  // Or else the memory of each study goes back to the system, and the next faults it in again.
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  Coverage coverage;
  Database index(session.address());
  const std::vector<int> numbers = numbers_within(index, survey, coverage);
  const std::vector<Key> lab_rules = session.lab_rules();

  std::atomic<std::size_t> next = 0;
  std::size_t done = 0;
  std::mutex keeping;
  const auto work = [&] {
    Database database(session.address());
    for (std::size_t k = next++; k < numbers.size() && !survey.stop.stop_requested(); k = next++) {
      std::function<void()> keep;
      Phrase problem;
      try {
        const StoredStudy study = whole_study(database, numbers[k], lab_rules);
        if (!study.trials.empty()) keep = examine(study, database);
      } catch (const Damaged& damage) {
        problem = left_out_for(numbers[k], damage);
      } catch (const InputError& refusal) {
        problem = left_out_for(numbers[k], refusal);
      }
      const std::scoped_lock lock(keeping);
      if (keep) keep();
      coverage.studies += keep ? 1 : 0;
      if (!problem.empty()) coverage.left_out.push_back(problem);
      if (survey.progress) survey.progress(++done, numbers.size());
    }
  };
  std::vector<std::future<void>> threads(
      std::clamp(std::thread::hardware_concurrency(), 1U, kMostThreads));
  for (auto& thread : threads) thread = std::async(std::launch::async, work);
  for (auto& thread : threads) thread.get();
  if (survey.stop.stop_requested()) throw Stopped();
  std::ranges::sort(coverage.left_out, {}, [](const Phrase& why) { return why.text(); });
  return coverage;
}

}  // namespace pftlab
