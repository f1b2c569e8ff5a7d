#include <fmt/core.h>

#include <algorithm>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "models/interpretation/wording.hpp"
#include "models/study/facts.hpp"
#include "models/study/identity.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct AnalyseOptions {
  RecordingOptions input;
  std::string test;
  std::string standard;
  std::vector<std::string> overrules;
  bool json = false;
};

const Test& one_test(const std::vector<Recording>& recordings, const std::string& named) {
  if (!named.empty()) return plugins().test(named);
  const Test& test = test_of(recordings.front(), plugins());
  for (const Recording& recording : recordings) {
    if (const Test& other = test_of(recording, plugins()); &other != &test) {
      throw recording.error(
          fact::kTest,
          phrase("is {} here, but {} in {}; analyse one test at a time, or use 'pftlab report'",
                 other.info().id, test.info().id, recordings.front().source));
    }
  }
  return test;
}

/// Overrules count the trials from stage to stage.
std::vector<TestResult> run_stages(const Test& test, const std::vector<Recording>& recordings,
                                   std::span<const Stage> stages, const Request& request,
                                   const std::vector<std::string>& overrule_texts) {
  std::vector<TrialOverrule> left(overrule_texts.size());
  std::ranges::transform(overrule_texts, left.begin(), parse_overrule);
  if (stages.size() == 1) return {run_test(test, recordings, request, left)};
  std::vector<TestResult> results;
  for (const Stage& stage : stages) {
    std::vector<Recording> own;
    std::ranges::copy_if(recordings, std::back_inserter(own),
                         [&](const Recording& one) { return stage_of(one) == stage; });
    const std::size_t count = run_test(test, own, request).trials.size();
    const auto later = std::ranges::stable_partition(left, [&](const TrialOverrule& overrule) {
      return overrule.trial <= count || &stage == &stages.back();
    });
    results.push_back(run_test(test, own, request, {left.begin(), later.begin()}));
    left.erase(left.begin(), later.begin());
    for (TrialOverrule& overrule : left) overrule.trial -= count;
  }
  return results;
}

std::string result_of(const AnalyseOptions& options, const std::vector<Recording>& recordings) {
  const Test& test = one_test(recordings, options.test);
  const Request request{options.standard, stated_context(recordings)};
  const std::vector<Stage> stages = stages_of(recordings);
  const std::vector<TestResult> results =
      run_stages(test, recordings, stages, request, options.overrules);
  const MainStages main = main_stages(stages);
  const TestResult* post = main.before == stages.front() && main.after
                               ? &*std::ranges::find(results, *main.after, &TestResult::stage)
                               : nullptr;
  std::optional<Response> response;
  if (const auto criterion = test.response_criterion({results[0].standard, request.context});
      criterion && post != nullptr) {
    response =
        judge_response(*criterion, results[0].values, post->values,
                       References().predicted_values({"FEV1", "FVC"}, request.context.subject));
  }
  if (options.json) return to_json(results, post, response ? &*response : nullptr);
  std::string text;
  for (const TestResult& result : results)
    text += (text.empty() ? "" : "\n") + result_text(test.info(), result);
  return text + (response ? "\n" + worded(response_statement(*response).text) + "\n" : "");
}

/// The visits of one file, by person and day. Several files are meant as one visit.
std::vector<std::vector<Recording>> visits_among(const std::vector<Recording>& recordings,
                                                 bool is_one_file) {
  std::vector<std::vector<Recording>> visits;
  for (const Recording& recording : recordings) {
    const auto same = std::ranges::find_if(visits, [&](const std::vector<Recording>& visit) {
      return !is_one_file ||
             (same_id(visit[0].written(fact::kPatientId), recording.written(fact::kPatientId)) &&
              visit[0].date(fact::kTestDate) == recording.date(fact::kTestDate));
    });
    (same == visits.end() ? visits.emplace_back() : *same).push_back(recording);
  }
  return visits;
}

void print_result(const AnalyseOptions& options, const std::vector<Recording>& recordings) {
  const auto visits =
      visits_among(recordings, options.input.files.size() == 1 && options.overrules.empty());
  if (visits.size() == 1) return print(result_of(options, visits[0]));
  notify(phrase("the file holds {} visits, which are analysed apart", visits.size()));
  Json all = Json::array();
  std::vector<std::string> texts;
  for (const std::vector<Recording>& visit : visits) {
    const std::string id = visit[0].written(fact::kPatientId);
    const auto day = visit[0].date(fact::kTestDate);
    if (options.json)
      all.emplace_back(Json::parse(result_of(options, visit)))
          .update({{"patient_id", id}, {"test_date", day ? Json(to_string(*day)) : Json()}});
    else
      texts.push_back(worded("Patient {} {}\n", id, day ? to_string(*day) : "") +
                      result_of(options, visit));
  }
  print(options.json
            ? Json{{"visits", all}}.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'
            : joined(texts, "\n"));
}

std::string standards_help() {
  std::vector<std::pair<std::string, std::vector<std::string>>> tests_by_list;
  for (const auto& test : Registry::installed().tests()) {
    std::vector<std::string> ids;
    for (const StandardInfo& standard : test->info().standards) ids.push_back(standard.id);
    if (tests_by_list.empty() || tests_by_list.back().first != joined(ids))
      tests_by_list.push_back({joined(ids), {}});
    tests_by_list.back().second.push_back(test->info().id);
  }
  std::string text = worded("The first standard of each test is its default.\n");
  for (const auto& [list, tests] : tests_by_list)
    text += fmt::format("  {}: {}\n", joined(tests), list);
  return text;
}

void analyse(const AnalyseOptions& options) {
  // An overrule counts the trials, and would fall on another if one were left out.
  if (!options.overrules.empty()) return print_result(options, options.input.read());
  Batch batch = options.input.read_what_can_be();
  batch.use([&] { print_result(options, batch.recordings); },
            [&](const Recording& one) {
              run_test(one_test({one}, options.test), std::span(&one, 1),
                       {options.standard, stated_context(one)});
            });
}

}  // namespace

void declare_analyse(Command program) {
  Command command = program.add("analyse", "Measure, judge and grade the trials of one test",
                                standards_help() +
                                    "\n"
                                    "Example: pftlab analyse blow*.csv --set age_y=6 --overrule "
                                    "'1=rejected:loose nose clip'");
  AnalyseOptions& options = command.runs(analyse);
  options.input.declare(command);
  command.option("--test", "ID", options.test, tests_help())
      .option("--standard", "ID", options.standard, "The rules to judge by")
      .option("--overrule", "N[.INDEX]=STATUS:REASON", options.overrules,
              "Make a trial acceptable, usable or rejected")
      .flag("--json", options.json, "Print JSON");
}

}  // namespace pftlab
