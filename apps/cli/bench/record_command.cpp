#include <fmt/core.h>

#include <cmath>
#include <iostream>

#include "apps/cli/bench/dosing_commands.hpp"
#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/station_options.hpp"
#include "apps/cli/terminal/study_text.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/station/virtual_dosing.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/analysis/study_check.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "apps/services/study/workflow/trial_wait.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/study/facts.hpp"
#include "models/study/questions.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct RecordOptions {
  StationOptions station;
  std::string test;
  std::string out;
  unsigned study = 0;
  std::vector<std::string> settings;
  std::string override_reason;
  std::string early_reason;
  std::string patient = "healthy";
  std::string mistake = "none";
};

/// The keys that the trial starts with, checked before anyone breathes.
Facts stated_keys(const RecordOptions& options, const std::vector<Key>& known) {
  Facts stated{.source = "--set"};
  stated.set(known);
  for (const std::string& setting : options.settings) {
    const Key key = parse_setting(setting);
    stated.set(key.name, key.value);
  }
  stated.set(fact::kCalibrationOverride, options.override_reason);
  stage_of(stated);
  return stated;
}

/// Sets a virtual patient up as the stage asks. A real one is the operator's to prepare.
void seat_virtual_patient(OpenStation& open, const RecordOptions& options, const Stage& stage) {
  if (open.lab == nullptr) return;
  open.lab->seat(body_in(virtual_lab::find_patient(options.patient), stage));
  open.lab->patient().plan(virtual_lab::parse_mistake(options.mistake));
}

void require_completion(const RunOutcome& outcome) {
  if (!outcome.failure.empty())
    throw Failure(in_turn({outcome.alarm ? "ALARM." : "", outcome.failure,
                           outcome.airway_is_open ? "The outputs are off." : ""}));
}

void record_to_file(OpenStation& open, const Test& test, const RecordOptions& options) {
  const Facts stated = stated_keys(
      options, open.lab == nullptr ? std::vector<Key>()
                                   : keys_of(virtual_lab::find_patient(options.patient)));
  seat_virtual_patient(open, options, stage_of(stated));
  const StudyContext context = stated_context(stated);
  const RunOutcome outcome = open.station.run_trial(test, context, stated.keys, options.out);
  if (outcome.recording) print(worded("The recording is in {}\n\n", options.out));
  require_completion(outcome);
  print(result_text(test.info(), run_test(test, std::span(&*outcome.recording, 1), {"", context})));
}

/// From memory, since the spool's own disk may be the one that is full. The spool is cleared after.
void store_trial(OpenStore& store, int number, const RunOutcome& outcome) {
  try {
    add_trial(store.session, number, std::string(*outcome.recording->text(fact::kTrialId)),
              *outcome.recording);
  } catch (const std::exception& problem) {
    const Phrase spooled =
        outcome.spool_problem.empty()
            ? "The trial is kept in the spool, and 'pftlab db sync' will store it."
            : phrase("The spool has only part of it: {}", outcome.spool_problem);
    throw Failure(phrase("{}. {} {}", words_of(problem), spooled, outcome.failure));
  }
  deliver_trials(store.session, store.spool_folder());
}

/// A series of doses says which stage a blow belongs to, and when it may be made.
void place_in_dosing(const DosingRun& run, Facts& stated) {
  if (run.has_begun() && stage_of(stated) == Stage() && !stated.text(fact::kPhase))
    stated.set(keys_of(run.guide().stage));
  stated.set(run.keys_for_blow(stage_of(stated)));
}

/// As the screen does before the first trial. The virtual technician finds that none applies.
void ask_for_contraindications(OpenStation& open, const StoredStudy& stored) {
  Answers answers{true};
  if (open.lab == nullptr) {
    std::vector<TextRow> rows;
    for (const Precondition& one : contraindications())
      rows.push_back({"  " + std::string(one.id), worded(one.words)});
    std::cerr << aligned(rows);
    answers = Answers::in(
        joined(split(read_line("Which of these apply? Give their ids, or none"), ",;"), ";"));
    if (!answers.applying.empty()) answers.agreed_by = read_line("Who has agreed to the test?");
  }
  if (!answers.are_complete())
    throw InputError(
        "the contraindications are not answered; answer them here, or with 'pftlab study set --set "
        "contraindications=none'");
  note_answers(open.store->session, stored.number, answers);
}

/// The study, once it is known to be today's and its patient has been asked.
StoredStudy prepared_study(OpenStation& open, int number) {
  StoredStudy stored = open_study(open.store->session, number);
  const VisitSoFar visit{{stored.facts}};
  if (Answers::to_contraindications(visit.facts).are_complete() ||
      !visit.is_of(open.store->session.now().day()))
    return stored;
  ask_for_contraindications(open, stored);
  return open_study(open.store->session, number);
}

void record_to_study(OpenStation& open, const Test& test, const RecordOptions& options) {
  if (!open.store)
    throw InputError("--study needs a lab with accounts; see 'pftlab account add --help'");
  const int number = static_cast<int>(options.study);
  const StoredStudy before = prepared_study(open, number);
  Facts stated = stated_keys(options, keys_for_trial(before));
  stated.set(fact::kStudy, number);
  stated.set(fact::kTrialId, new_uuid());
  const auto dosing = dosing_of(before, system_time());
  const Study so_far = analyse_stored(before);
  const VisitSoFar visit = visit_so_far(before, so_far, protocol_of({before.facts}));
  if (dosing && &test == &dosing->test()) {
    place_in_dosing(*dosing, stated);
  } else if (!stated.text(fact::kPhase) && stage_of(stated).phase == Phase::pre &&
             visit.present_stage() != Stage()) {
    for (const Key& key : keys_of(visit.present_stage())) {
      if (!stated.text(key.name)) stated.set(key);
    }
    notify(phrase("this trial counts as {}", stage_of(stated).title()));
  }
  const Stage stage = stage_of(stated);
  if (const Phrase obstacle = visit.obstacle_to(stage, open.store->session.now().day());
      !obstacle.empty())
    throw InputError(obstacle);
  require_same_visit(before.patient.identity(), visit.facts, stated);
  StudyContext context = stated_context(stated);
  seat_virtual_patient(open, options, stage);
  const StudyContext known = so_far.context(test, stage);
  for (const auto& [index, value] : known.earlier) context.earlier.set(index, value);
  context.trials_made = known.trials_made;
  const auto wait = wait_before(test, before, so_far);
  if (const double left_s = wait ? wait->left_s(system_time()) : 0; left_s > 0) {
    if (trimmed(options.early_reason).empty())
      throw InputError(phrase(
          wait->is_rest
              ? "the patient needs {:.0f} min more of rest; wait, or give a reason with --early"
              : "the last trial's gas needs {:.0f} min more to wash out; wait, or give a reason "
                "with "
                "--early",
          std::ceil(left_s / 60)));
    stated.set(fact::kWaitOverride, options.early_reason);
  }

  const RunOutcome outcome = open.station.run_trial(test, context, stated.keys, {});
  if (outcome.recording) store_trial(*open.store, number, outcome);
  require_completion(outcome);
  if (dosing && dosing->has_begun()) return show_dosing(open.store->session, number);
  const Study study = analyse_stored(open_study(open.store->session, number));
  const Section* section = study.section(test, stage);
  if (section != nullptr) print(result_text(test.info(), section->result));
  for (const Phrase& advice : what_to_repeat(study, section)) print(worded(advice) + "\n");
  tell_if_urgent(open.store->session, number);
}

void record(const RecordOptions& options) {
  if (options.out.empty() == (options.study == 0))
    throw InputError("give either --out FILE or --study NUMBER");
  if (std::filesystem::exists(options.out))
    throw InputError(options.out, 0, "exists already, and a recording is never overwritten");
  const Test& test = plugins().test(options.test);
  OpenStation open(options.station, Action::add_trial);
  if (options.study == 0)
    record_to_file(open, test, options);
  else
    record_to_study(open, test, options);
}

}  // namespace

void declare_record(Command program) {
  Command command = program.add(
      "record", "Run one trial from the terminal",
      "Example: pftlab record forced --virtual --patient asthma --mistake cough --out blow1.csv");
  RecordOptions& options = command.runs(record);
  command.option("TEST!", "", options.test, tests_help())
      .option("--study", "NUMBER", options.study, "Store it in this study")
      .option("--out", "FILE", options.out, "Or save it as a file")
      .option("--set", "KEY=VALUE", options.settings,
              "Such as phase=post, posture=supine, weight_kg=70, or FVC=4.1 from another test")
      .option("--override", "REASON", options.override_reason,
              "Test despite a due or failed check; the report shows this")
      .option("--early", "REASON", options.early_reason,
              "Start before the wait between two trials is over; the report shows this");
  options.station.declare(command);
  command.option("--patient", "ID", options.patient, "The virtual patient, as for demo")
      .option("--mistake", "NAME", options.mistake, joined(virtual_lab::mistake_names()));
}

}  // namespace pftlab
