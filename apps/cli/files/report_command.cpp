#include <algorithm>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/services/report/report.hpp"
#include "apps/services/station/language.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/tables/history.hpp"
#include "apps/services/tables/workbook.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/output_file.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct ReportCommandOptions {
  RecordingOptions input;
  ReadingOptions reading;
  std::vector<std::string> standards;
  std::string out;
  std::string history;
  std::string pages;
  std::string layout;
  std::string language;
  Letterhead letterhead;
  bool json = false;
};

void write_report(const ReportCommandOptions& options, const Batch& batch) {
  StudyRules rules{options.standards, options.reading.reading()};
  if (!options.history.empty()) {
    const Person person = person_of(batch.recordings);
    if (!person.test_date)
      throw InputError("--history needs the date of this study: add --set test_date=YYYY-MM-DD");
    Facts given;
    for (const std::string& setting : options.input.settings) given.set(split_setting(setting));
    rules.earlier = read_history(open_table(options.history), person,
                                 parse_date_order(given.written(fact::kDateOrder)));
  }
  Study study = analyse_study(batch.recordings, rules, plugins());
  for (const Phrase& problem : batch.problems)
    study.interpretation.statements.push_back(
        {"unreadable", phrase("Not analysed: {}.", problem), {problem}});
  for (const Section& section : study.sections) {
    for (const Phrase& note : section.result.notes)
      notify(phrase("{}: {}", section.info().id, note));
  }
  write_output(options.out, render_report(study, {options.letterhead,
                                                  split(options.pages, ","),
                                                  study.earlier,
                                                  {},
                                                  {},
                                                  find_layout(home_folder(), options.layout)}));
  print(options.json
            ? to_json(study)
            : worded("{}\nThe report is in {}\n", study.interpretation.draft(), options.out));
}

void report(const ReportCommandOptions& options) {
  use_languages_of_lab(home_folder(), options.language);
  std::error_code absent;
  if (std::ranges::any_of(options.input.files, [&](const std::string& file) {
        return std::filesystem::equivalent(file, options.out, absent);
      })) {
    throw InputError(options.out, 0, "is one of the recordings, and would be overwritten");
  }
  if (std::filesystem::equivalent(options.history, options.out, absent))
    throw InputError(options.out, 0, "is the history, and would be overwritten");
  Batch batch = options.input.read_what_can_be();
  batch.use([&] { write_report(options, batch); },
            [&](const Recording& one) { analyse_study({one}, {}, plugins()); });
}

}  // namespace

void declare_report(Command program) {
  Command command = program.add(
      "report", "Make one interpreted PDF report from any mix of one person's recordings",
      "Example: pftlab report blows.xml slow.csv box*.csv --set sex=female --set age_y=61 --set "
      "height_cm=164 --out report.pdf");
  ReportCommandOptions& options = command.runs(report);
  options.input.declare(command);
  command.option("--out!", "FILE.pdf", options.out, "Where to write the report")
      .option("--standard", "ID", options.standards,
              "Rules for the tests that have them; may be repeated");
  options.reading.declare(command);
  command
      .option("--history", "TABLE", options.history,
              "Earlier visits: a date and any indices in each row")
      .option("--pages", "LIST", options.pages, "Add every trial of these tests, or trends, or all")
      .option("--layout", "NAME", options.layout,
              "full, summary, follow-up, patient, one of the lab's own, or a file")
      .option("--language", "CODE", options.language,
              "Word the report in this language, such as de")
      .option("--lab", "NAME", options.letterhead.lab, "The laboratory's name")
      .option("--logo", "FILE", options.letterhead.logo, "Its logo, as PNG or JPEG")
      .flag("--letter", options.letterhead.letter_paper, "Letter paper in place of A4")
      .flag("--cmh2o", options.letterhead.cm_h2o, "Pressures in cmH2O in place of kPa")
      .flag("--json", options.json, "Also print the study as JSON");
}

}  // namespace pftlab
