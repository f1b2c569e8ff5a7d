#include <unistd.h>

#include <iostream>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/interruption.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/archive/cohort.hpp"
#include "apps/services/exchange/hl7/answers.hpp"
#include "apps/services/exchange/imports/archive_import.hpp"
#include "apps/services/exchange/imports/doubtful_visits.hpp"
#include "apps/services/exchange/imports/import_profile.hpp"
#include "daq/recording/output_file.hpp"

namespace pftlab {
namespace {

struct ArchiveOptions {
  StoreOptions store;
  std::vector<std::string> files;
  ImportProfile stated;
  std::vector<std::string> settings;
  std::string profile;
  std::string new_profile;
  bool is_dry_run = false;

  unsigned number = 0;
  std::string id;
  std::string patient;
  bool is_same = false;
  bool is_new = false;
  bool drops = false;

  std::map<std::string, std::string> criteria;
  std::string out;
};

ImportOutcome import_files(Records& records, const ArchiveOptions& options,
                           const ReadingOfFiles& reading, bool is_dry_run, bool tells_how) {
  std::vector<std::string> names(options.files.size());
  std::ranges::transform(options.files, names.begin(), [](const std::filesystem::path& file) {
    return file.filename().string();
  });
  const bool terminal = isatty(STDERR_FILENO) != 0;
  const Interruption interruption;
  ArchiveImport import(records.session, {.source = shortened(joined(names), 200),
                                         .reading = reading,
                                         .is_dry_run = is_dry_run,
                                         .progress =
                                             [&](std::size_t rows) {
                                               if (rows % (terminal ? 1000 : 20'000) == 0)
                                                 std::cerr << worded("{} rows", rows)
                                                           << (terminal ? "\r" : "\n");
                                             },
                                         .on_note =
                                             [&](const Phrase& note) {
                                               if (tells_how) print(worded(note) + "\n");
                                             },
                                         .stop = interruption.token()});
  for (const std::string& file : options.files) import.read(file);
  ImportOutcome outcome = import.finish();
  if (tells_how) {
    for (const Phrase& doubt : outcome.doubts) print(worded("In doubt: {}\n", doubt));
    std::ranges::for_each(outcome.refusals, notify);
  }
  print(worded(outcome.summary(!is_dry_run)) + "\n");
  return outcome;
}

void import_archive(Records& records, const ArchiveOptions& options) {
  const ImportProfile profile =
      options.profile.empty()
          ? options.stated
          : options.stated.over(ImportProfile::read(records.folder, options.profile));
  ReadingOfFiles reading = profile.reading();
  std::ranges::transform(options.settings, std::back_inserter(reading.settings), parse_setting);
  const ExchangeSettings exchange = records.settings().exchange;
  reading.facility = exchange.facility;
  reading.takes_tests = exchange.is_for_testing;
  const bool asks_first = !options.is_dry_run && isatty(STDIN_FILENO) != 0;
  ImportOutcome outcome =
      import_files(records, options, reading, options.is_dry_run || asks_first, true);
  if (asks_first && outcome.visits + outcome.waiting > 0) {
    if (!same_name(read_line("Take them? Type yes"), "yes")) throw Failure("nothing was taken");
    outcome = import_files(records, options, reading, false, false);
  }
  if (!options.new_profile.empty()) profile.save(records.folder, options.new_profile);
  if (outcome.number > 0)
    print(worded("This is import {0}; 'pftlab archive undo {0}' takes it back.\n", outcome.number));
  if (outcome.waiting > 0 && !options.is_dry_run)
    print(worded("See 'pftlab archive doubts' for those that wait.\n"));
  if (!outcome.refusals.empty())
    throw InputError(
        options.is_dry_run
            ? "what is named above would be left out"
            : "what is named above was left out; mend it, and import the same files again");
}

void show_imports(Records& records, const ArchiveOptions& /*options*/) {
  std::vector<TextRow> rows{heads({"Import", "When", "By", "State", "Visits", "Source"})};
  for (const ImportLine& line : list_imports(records.session))
    rows.push_back({std::to_string(line.number), line.stamp.local(), line.login,
                    worded(Phrase(line.state)), std::to_string(line.visits), line.source});
  print(aligned(rows));
}

void undo(Records& records, const ArchiveOptions& options) {
  const auto [visits, patients] = undo_import(records.session, static_cast<int>(options.number));
  print(worded("Visits removed: {}. Patients removed: {}.\n", visits, patients));
}

void show_doubts(Records& records, const ArchiveOptions& /*options*/) {
  std::vector<TextRow> rows{heads({"Doubt", "Visits", "The file says", "The patient here is"})};
  for (const DoubtfulPerson& one : list_doubts(records.session))
    rows.push_back({one.id, std::to_string(one.days.size()), person_text(one.claimed),
                    one.candidate ? person_text(one.candidate->identity()) : ""});
  print(aligned(rows));
}

void decide(Records& records, const ArchiveOptions& options) {
  if (std::ranges::count(std::array{options.is_same, options.is_new, options.drops}, true) != 1)
    throw InputError("give one of --same, --new and --drop");
  decide_doubt(records.session, options.id,
               options.is_same  ? Whose::same_person
               : options.is_new ? Whose::new_patient
                                : Whose::drop,
               options.patient);
}

void show_course(Records& records, const ArchiveOptions& options) {
  if (options.id.empty() != options.out.empty()) throw InputError("--pdf and --out go together");
  if (!options.id.empty())
    return write_output(options.out, imported_pdf(records.session, options.patient,
                                                  to_string(parse_date(options.id))));
  std::vector<TextRow> rows;
  for (const PastVisit& visit : course_of(records.session, options.patient))
    rows.push_back({to_string(visit.day), visit.facts.written(fact::kTypedFrom),
                    visit.has_pdf ? "PDF" : "", worded(values_text(visit))});
  print(rows.empty() ? worded("No visit is on record.\n") : aligned(rows));
}

void show_cohort(Records& records, const ArchiveOptions& options) {
  const std::vector<CohortMember> members =
      pick_cohort(records.session, CohortQuestion::from_words(options.criteria));
  std::vector<TextRow> rows;
  rows.reserve(members.size());
  for (const auto& [patient, day, finding] : members)
    rows.push_back({patient.record_id, patient.name, to_string(day), worded(finding)});
  if (options.out.empty())
    print(aligned(rows));
  else
    write_output(options.out, cohort_csv(members));
  print(worded("Patients found: {}.\n", members.size()));
}

}  // namespace

void declare_archive(Command program) {
  Command group =
      program.group("archive", "Bring in a lab's earlier results, and look through all visits");
  const auto options = std::make_shared<ArchiveOptions>();
  const auto add = [&](const char* name, const char* summary,
                       void (*work)(Records&, const ArchiveOptions&)) {
    Command command = group.add(name, summary);
    command.runs([options, work] {
      with_records(options->store, [&](Records& records) { work(records, *options); });
    });
    options->store.declare(command);
    return command;
  };
  ImportProfile& stated = options->stated;
  add("import", "Take earlier results in", import_archive)
      .option("FILE!", "", options->files,
              "Tables, workbooks, ndd XML, HL7 ORU, GDT 6310 or FHIR bundles")
      .flag("--dry-run", options->is_dry_run, "Only show what it would do")
      .option("--column", "NAME=HEADER", stated.columns,
              "Which column holds a fact or an index, such as patient_id or FEV1_mL")
      .option("--sex-code", "CODE=SEX", stated.sex_codes,
              "What the codes in the column of sex mean")
      .option("--date-order", "ORDER", stated.date_order,
              "day-first or month-first, for dates such as 03/04/1961")
      .option("--encoding", "NAME", stated.encoding, kEncodingHelp)
      .option("--sheet", "NAME", stated.sheet, "Of a workbook; by default the first with a table")
      .option("--tlc-method", "METHOD", stated.method,
              "Of the static volumes, where the file does not say")
      .flag("--post", stated.is_after_bronchodilator, "The values are after a bronchodilator")
      .option("--set", "KEY=VALUE", options->settings,
              "For visits that lack it, such as patient_id or name")
      .option("--profile", "NAME", options->profile,
              "Use the options that were saved under this name")
      .option("--save-profile", "NAME", options->new_profile, "Save the options under this name");
  add("list", "List the imports", show_imports);
  add("undo", "Take a whole import back", undo)
      .option("IMPORT!", "", options->number, "Its number");
  add("doubts", "List the visits that wait for someone to say whose they are", show_doubts);
  add("decide", "Say whose they are", decide)
      .option("DOUBT!", "", options->id, "As 'archive doubts' lists it")
      .flag("--same", options->is_same, "They are the patient here")
      .flag("--new", options->is_new, "They are a new patient")
      .flag("--drop", options->drops, "Do not take them")
      .option("--patient", "ID", options->patient,
              "Another patient than the one listed, or the new one's number");
  add("visits", "List one patient's visits, the lab's own and the imported", show_course)
      .option("PATIENT!", "", options->patient, "Their id")
      .option("--pdf", "DATE", options->id, "Write the PDF that came with the visit of this day")
      .option("--out", "FILE.pdf", options->out, "Where to write it");
  Command cohort =
      add("cohort", "Find patients by condition, test, result and change", show_cohort);
  for (const auto& [name, value, help] : std::initializer_list<std::array<const char*, 3>>{
           {"from", "DATE", "They had a visit on this day or later"},
           {"to", "DATE", "And on this day or earlier"},
           {"condition", "ID", "Such as fibrosis"},
           {"test", "ID", "It had this test"},
           {"index", "ID", "Such as FVC"},
           {"under", "VALUE", "The index was under this"},
           {"over", "VALUE", "Or over this"},
           {"fell", "PERCENT", "It fell by at least this"},
           {"rose", "PERCENT", "Or rose by at least this"}})
    cohort.option(std::string("--") + name, value, options->criteria[name], help);
  cohort.option("--out", "FILE.csv", options->out, "Write them as a table");
}

}  // namespace pftlab
