#include <fmt/core.h>
#include <cmath>
#include <map>

#include "apps/cli/commands.hpp"
#include "apps/cli/records/survey_commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/study_text.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/station/language.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/workflow/corrections.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "apps/services/study/workflow/reading_queue.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/output_file.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct StudyCommandOptions {
  StoreOptions store;
  RecordingOptions input;
  unsigned number = 0;
  unsigned revision = 0;
  unsigned which = 0;
  std::string patient;
  std::string text;
  std::string path;
  std::string pages;
  std::string layout;
  std::string language;
  std::string protocol;
  Order order;
  RangeOptions range;
  std::vector<std::string> recordings;
  bool flag = false;
  bool knows_doubt = false;

  int study() const { return static_cast<int>(number); }
  Seen seen() const { return {study(), static_cast<int>(revision)}; }
  std::vector<Key> facts() const {
    std::vector<Key> keys(input.settings.size());
    std::ranges::transform(input.settings, keys.begin(), split_setting);
    if (!protocol.empty()) keys.push_back(fact::kProtocol(protocol));
    return checked_facts(keys);
  }
};

using Work = void (*)(Records&, const StudyCommandOptions&);

void order(Records& records, const StudyCommandOptions& options) {
  print(worded("Study {} is ordered.\n",
               order_study(records.session, options.patient, options.order, options.facts())));
}

void list_worklist(Records& records, const StudyCommandOptions& options) {
  std::vector<TextRow> rows{heads({"Study", "State", "Ordered"})};
  std::vector<StudyLine> lines =
      list_with_summaries(records.session, options.text, options.patient);
  std::ranges::stable_partition(lines, &StudyLine::is_urgent);
  for (const StudyLine& line : lines) {
    rows.push_back({std::to_string(line.number), std::string(to_string(line.state)),
                    line.ordered.local(), line.patient ? line.patient->record_id : "",
                    line.patient ? line.patient->name : "",
                    line.voided             ? worded("voided")
                    : line.is_urgent        ? worded("URGENT")
                    : !line.flagged.empty() ? worded("flagged: {}", line.flagged)
                    : line.is_in_doubt      ? worded("flagged: its calibration is in doubt")
                                            : "",
                    worded(line.summary)});
  }
  print(aligned(rows));
}

void show_study(Records& records, const StudyCommandOptions& options) {
  const StoredStudy stored = open_study(records.session, options.study());
  if (stored.state == StudyState::awaiting_reading)
    note_draft_shown(records.session, stored, read_stored(records.session, stored));
  if (!options.flag)
    print(study_text(stored, earlier_visits(records.session, stored)));
  else
    print(stored.state >= StudyState::signed_off ? stored.reports.back().result
                                                 : to_json(read_stored(records.session, stored)));
}

void add_files(Records& records, const StudyCommandOptions& options) {
  Batch batch = options.input.read_what_can_be();
  std::size_t added = 0;
  std::size_t offered = 0;
  const auto store = [&](const std::vector<Recording>& recordings) {
    added += add_recordings(records.session, options.study(), recordings);
    offered += recordings.size();
  };
  batch.use(
      [&] {
        if (offered == 0) store(batch.recordings);
        print(worded("{} of {} recordings were new, and are stored.\n", added, offered));
        tell_if_urgent(records.session, options.study());
      },
      [&](const Recording& one) { store({one}); });
}

void sign(Records& records, const StudyCommandOptions& options) {
  Seen seen = options.seen();
  if (options.flag)
    write_stored_draft(records.session, {seen.number, seen.revision++},
                       open_study(records.session, seen.number).draft);
  records.sign(seen, options.text, split(options.pages, ","), options.knows_doubt);
  for (const StoredTrial& trial : open_study(records.session, seen.number).trials) {
    if (!trial.damage.empty())
      notify(phrase("{}, so the report lacks that trial and says so", trial.damage));
  }
  print(worded("Signed.\n"));
  if (!records.session.simulated()) report_sending(records);
}

void correct(Records& records, const StudyCommandOptions& options) {
  const auto effect = offered_correction(open_study(records.session, options.study()));
  take_correction(records.session, options.seen());
  if (effect) print(worded("{}.\n{}\n", effect->values(), effect->outcome()));
  print(worded("It is corrected, and awaits your signature.\n"));
}

void write_study_report(Records& records, const StudyCommandOptions& options) {
  const StoredStudy stored = open_study(records.session, options.study(), Action::export_study);
  if (options.which > stored.reports.size())
    throw InputError(
        phrase("study {} has {} signed versions", stored.number, stored.reports.size()));
  if (options.which > 0 && stored.reports[options.which - 1].is_withdrawal())
    throw InputError(phrase("version {} is a withdrawal, and has no PDF", options.which));
  if (options.which > 0 && std::ranges::any_of(std::span(stored.reports).subspan(options.which),
                                               &SignedReport::is_withdrawal))
    notify("this version was withdrawn, and is only for the record");
  if (options.which > 0 && !options.layout.empty())
    throw InputError("an earlier version has only the layout that it was signed in");
  if (!options.language.empty() && (options.which > 0 || stored.state >= StudyState::signed_off))
    notify("a signed report keeps the language that it was signed in");
  else
    use_languages_of_lab(home_folder(), options.language);

  const std::string path = std::filesystem::is_directory(options.path)
                               ? (std::filesystem::path(options.path) /
                                  report_file_name(stored.patient.record_id,
                                                   Facts{stored.facts}.written(fact::kTestDate)))
                                     .string()
                               : options.path;
  write_output(path, options.which > 0
                         ? stored.reports[options.which - 1].pdf
                         : records.report(stored, split(options.pages, ","), options.layout));
  print(worded("The report is in {}\n", path));
}

void write_study(Records& records, const StudyCommandOptions& options) {
  if (options.path.empty() && options.text.empty())
    throw InputError("give --out FILE, or --recordings DIR");
  if (!options.path.empty())
    write_output(options.path, export_study(records.session, options.study(), !options.flag));
  if (options.text.empty()) return;
  std::map<std::filesystem::path, std::string> files;
  for (const Recording& recording :
       recordings_of(study_to_export(records.session, options.study(), !options.flag))) {
    const auto file =
        std::filesystem::path(options.text) /
        fmt::format("{}-{:02}.csv", folded(test_of(recording, Registry::installed()).info().id),
                    files.size() + 1);
    const std::string& text = files[file] = to_exact_text(recording);
    if (std::filesystem::exists(file) &&
        read_whole_file(file, std::filesystem::file_size(file)) != text)
      throw InputError(file, 0, "exists already, and a recording is never overwritten");
  }
  for (const auto& [file, text] : files) write_whole_file(file, text);
  print(worded("Recordings in {}: {}.\n", options.text, files.size()));
}

void move_recordings(Records& records, const StudyCommandOptions& options) {
  const StoredStudy stored = open_study(records.session, options.study());
  std::vector<std::string> ids;
  for (const std::string& text : split(joined(options.recordings, ","), ",")) {
    const double place = parse_number(text).value_or(0);
    if (place < 1 || place > static_cast<double>(stored.trials.size()) ||
        place != std::floor(place))
      throw InputError(
          phrase("study {} has the recordings 1 to {}", stored.number, stored.trials.size()));
    add_once(ids, stored.trials[static_cast<std::size_t>(place) - 1].id);
  }
  refile_trials(records.session, options.seen(), ids, static_cast<int>(options.which),
                options.text);
}

void compare(Records& records, const StudyCommandOptions& options) {
  if (options.flag == (options.number > 0))
    throw InputError("give either a study's number or --all");
  if (options.flag) return compare_all(records, options.range, options.facts());
  if (!options.range.from.empty() || !options.range.to.empty())
    throw InputError("--from and --to go with --all");
  const StoredStudy stored = open_study(records.session, options.study());
  const std::vector<Visit> earlier = earlier_visits(records.session, stored);
  print(side_by_side(analyse_stored(stored, {}, earlier),
                     analyse_stored(stored, options.facts(), earlier)));
}

/// One subcommand of `study`, declared option by option.
class Declaration {
 public:
  Declaration(Command& group, const char* name, const char* summary, Work work)
      : command_(group.add(name, summary)) {
    command_.runs([options = options_, work] {
      with_records(options->store, [&](Records& records) { work(records, *options); });
    });
    options_->store.declare(command_);
  }

  template <typename Value>
  Declaration& with(const char* name, const char* value_name, Value StudyCommandOptions::*field,
                    const char* help) {
    command_.option(name, value_name, (*options_).*field, help);
    return *this;
  }
  Declaration& numbered() {
    return with("NUMBER!", "", &StudyCommandOptions::number, "The study's");
  }
  Declaration& revised() {
    return numbered().with("--revision!", "N", &StudyCommandOptions::revision,
                           "As 'study show' gave it, so that no one's change is overwritten");
  }
  Declaration& reasoned() {
    return with("--reason!", "TEXT", &StudyCommandOptions::text, "For the audit trail");
  }
  Declaration& paged() {
    return with("--pages", "LIST", &StudyCommandOptions::pages,
                "Add every trial of these tests, or trends, or all");
  }
  Declaration& more(const std::function<void(Command&, StudyCommandOptions&)>& declare) {
    declare(command_, *options_);
    return *this;
  }
  Declaration& facts() {
    return more([](Command& command, StudyCommandOptions& options) {
      command.option("--set", "KEY=VALUE", options.input.settings,
                     "A fact of the day, such as height_cm or medication; or standard, reference, "
                     "scheme or protocol");
    });
  }

 private:
  Command command_;
  std::shared_ptr<StudyCommandOptions> options_ = std::make_shared<StudyCommandOptions>();
};

}  // namespace

void declare_studies(Command program) {
  using Given = const StudyCommandOptions&;
  Command group = program.group("study", "Take a study from its order to the signed report");
  Declaration(group, "order", "Order a study", order)
      .with("PATIENT!", "", &StudyCommandOptions::patient, "Their id")
      .facts()
      .more([](Command& command, StudyCommandOptions& options) {
        command.option("--requester", "NAME", options.order.requester, "Who asks for it")
            .option("--protocol", "ID", options.protocol,
                    "As 'pftlab protocols' lists them; standard by default")
            .option("--request", "TEXT", options.order.request, "The tests wanted, and why");
      });
  Declaration(
      group, "cancel", "Take an order without trials off the worklist",
      [](Records& records, Given options) { cancel_order(records.session, options.study()); })
      .numbered();
  Declaration(group, "list", "List the latest studies", list_worklist)
      .with("--state", "STATE", &StudyCommandOptions::text,
            "ordered, in-progress, awaiting-reading, signed, amended, withdrawn or cancelled")
      .with("--patient", "ID", &StudyCommandOptions::patient, "Only this patient's");
  Declaration(group, "show", "Show its state, trials, results and interpretation", show_study)
      .numbered()
      .more([](Command& command, StudyCommandOptions& options) {
        command.flag("--json", options.flag, "The result; once signed, the frozen one");
      });
  Declaration(group, "set", "Correct its facts or rules",
              [](Records& records, Given options) {
                correct_facts(records.session, options.seen(), options.facts());
              })
      .revised()
      .facts();
  Declaration(group, "add", "Store recordings from files; 'record --study' makes them live",
              add_files)
      .numbered()
      .more([](Command& command, StudyCommandOptions& options) { options.input.declare(command); });
  Declaration(group, "overrule", "Disagree with a verdict",
              [](Records& records, Given options) {
                overrule_stored(records.session, options.seen(), options.text,
                                std::max(1U, options.which));
              })
      .revised()
      .with("VERDICT!", "", &StudyCommandOptions::text, "RECORDING[.INDEX]=STATUS:REASON")
      .with("--manoeuvre", "N", &StudyCommandOptions::which, "Where the recording holds several");
  Declaration(group, "finish", "Send it for reading", [](Records& records, Given options) {
    finish_stored(records.session, options.study());
    tell_if_urgent(records.session, options.study());
  }).numbered();
  Declaration(group, "draft", "Write the interpretation, in place of the program's",
              [](Records& records, Given options) {
                write_stored_draft(records.session, options.seen(), options.text);
              })
      .revised()
      .with("TEXT!", "", &StudyCommandOptions::text, "The whole interpretation");
  Declaration(group, "return", "Send it back to the technician",
              [](Records& records, Given options) {
                send_back(records.session, options.seen(), options.text);
              })
      .revised()
      .with("--reason!", "TEXT", &StudyCommandOptions::text, "What is to be done");
  Declaration(group, "sign", "Freeze the report with its inputs", sign)
      .revised()
      .with("--amend", "REASON", &StudyCommandOptions::text, "Why a signed report is replaced")
      .more([](Command& command, StudyCommandOptions& options) {
        command
            .flag("--keep-draft", options.flag,
                  "Sign an edited draft although its numbers have changed since")
            .flag("--despite-doubt", options.knows_doubt,
                  "Sign although its calibration is in doubt; the report says so");
      })
      .paged();
  Declaration(group, "report", "Write the signed PDF, or else a preliminary one",
              write_study_report)
      .numbered()
      .with("--out!", "FILE.pdf", &StudyCommandOptions::path,
            "Where to write it; in a folder it is named by the patient and the day")
      .with("--layout", "NAME", &StudyCommandOptions::layout,
            "full, summary, follow-up, patient, one of the lab's own, or a file")
      .with("--language", "CODE", &StudyCommandOptions::language,
            "Of a preliminary report, such as de")
      .with("--signed", "VERSION", &StudyCommandOptions::which, "An earlier signed version")
      .paged();
  Declaration(group, "compare",
              "Analyse it again under other rules, side by side, changing nothing", compare)
      .with("NUMBER", "", &StudyCommandOptions::number, "The study's")
      .facts()
      .more([](Command& command, StudyCommandOptions& options) {
        command.flag("--all", options.flag,
                     "List every study whose values, grades or pattern would change");
        options.range.declare(command);
      });
  declare_surveys(group);
  Declaration(group, "withdraw", "Take a signed report back, here and wherever it went",
              [](Records& records, Given options) {
                withdraw_report(records.session, options.study(), options.text);
                print(worded("The report is withdrawn.\n"));
                if (!records.session.simulated()) report_sending(records);
              })
      .numbered()
      .with("--reason!", "TEXT", &StudyCommandOptions::text,
            "For the audit trail and the receivers");
  Declaration(group, "uphold", "Confirm that the signed report of a flagged study still holds",
              [](Records& records, Given options) {
                uphold_report(records.session, options.seen(), options.text);
              })
      .revised()
      .reasoned();
  Declaration(group, "correct", "Take out the gain error that an engineer has stated", correct)
      .revised();
  Declaration(group, "void",
              "Take a study that was never signed off every list; its recordings are kept",
              [](Records& records, Given options) {
                void_study(records.session, options.seen(), options.text);
              })
      .revised()
      .reasoned();
  Declaration(group, "move-trials", "Move trials that were made under the wrong patient",
              move_recordings)
      .revised()
      .with("RECORDING!", "", &StudyCommandOptions::recordings,
            "Their numbers, as 'study show' gives them")
      .with("--to!", "STUDY", &StudyCommandOptions::which, "The right patient's study")
      .reasoned();
  Declaration(group, "move", "File it under the right patient, and withdraw any signed report",
              [](Records& records, Given options) {
                move_study(records.session, options.study(), options.patient, options.text);
                if (!records.session.simulated()) report_sending(records);
              })
      .numbered()
      .with("PATIENT!", "", &StudyCommandOptions::patient, "Their id")
      .reasoned();
  Declaration(group, "export", "Write it as one portable file, or its trials as recordings",
              write_study)
      .numbered()
      .with("--out", "FILE", &StudyCommandOptions::path, "Where to write it")
      .with("--recordings", "DIR", &StudyCommandOptions::text,
            "Write each trial there as a recording in text")
      .more([](Command& command, StudyCommandOptions& options) {
        command.flag(
            "--anonymous", options.flag,
            "Under a pseudonym, with shifted dates, and without free text and signed reports");
      });
  Declaration(group, "import", "Take in such a file",
              [](Records& records, Given options) {
                print(worded("It is study {} here.\n",
                             import_study(records.session, options.path, options.flag)));
              })
      .with("FILE!", "", &StudyCommandOptions::path, "From 'study export'")
      .more([](Command& command, StudyCommandOptions& options) {
        command.flag("--same-person", options.flag,
                     "The patient here has changed a part of their name");
      });
}

}  // namespace pftlab
