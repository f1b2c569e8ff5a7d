#include "apps/cli/records/survey_commands.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <iostream>

#include "apps/cli/terminal/interruption.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/archive/archive_table.hpp"
#include "apps/services/archive/comparison.hpp"
#include "apps/services/archive/lab_quality.hpp"
#include "daq/recording/output_file.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct SurveyOptions {
  StoreOptions store;
  RangeOptions range;
  std::string out;
  bool anonymous = false;
};

/// A terminal gets one line that counts up, and a log one for each tenth.
void show_progress(std::size_t done, std::size_t all) {
  const bool terminal = isatty(STDERR_FILENO) != 0;
  const std::size_t steps = terminal ? 100 : 10;
  if (done * steps / all == (done - 1) * steps / all) return;
  std::cerr << worded("{} of {} studies{}", done, all,
                      terminal && done < all ? "; Ctrl+C stops\r"
                      : terminal             ? "\x1B[K\n"
                                             : "\n");
}

Survey survey_of(const RangeOptions& range, const Interruption& interruption) {
  const auto day = [](const std::string& text) {
    return text.empty() ? std::nullopt : std::optional(parse_date(text));
  };
  return {day(range.from), day(range.to), show_progress, interruption.token()};
}

void name_left_out(const Coverage& coverage) {
  for (const Phrase& reason : coverage.left_out) notify(phrase("left out: {}", reason));
}

void write_archive_table(const SurveyOptions& options) {
  with_store(options.store, [&](Session& session) {
    const Interruption interruption;
    const ArchiveTable table =
        tabulate_archive(session, !options.anonymous, survey_of(options.range, interruption));
    write_output(options.out, table.csv);
    name_left_out(table.coverage);
    print(worded("The table is in {}. Studies in it: {}.\n", options.out, table.coverage.studies));
  });
}

void report_lab_quality(const SurveyOptions& options) {
  with_records(options.store, [&](Records& records) {
    const Interruption interruption;
    const LabQuality quality =
        survey_quality(records.session, survey_of(options.range, interruption));
    name_left_out(quality.coverage);
    for (const auto& [title, groups] : {std::pair("Month", &quality.by_month),
                                        {"Technician", &quality.by_technician},
                                        {"Test", &quality.by_test}})
      print(aligned(quality_rows(title, *groups), {1, 4}) + "\n");
    if (options.out.empty()) return;
    write_output(options.out, render_quality(quality, records.settings().letterhead));
    print(worded("The tables and the plot are in {}\n", options.out));
  });
}

}  // namespace

void RangeOptions::declare(Command& command) {
  command.option("--from", "DATE", from, "The first day of testing to include")
      .option("--to", "DATE", to, "The last one");
}

void compare_all(Records& records, const RangeOptions& range, const std::vector<Key>& rules) {
  if (rules.empty())
    notify("--set names no other rules, so signed results are only held against today's analysis");
  const Interruption interruption;
  const Comparison comparison =
      compare_archive(records.session, rules, survey_of(range, interruption));
  name_left_out(comparison.coverage);
  for (const auto& [number, study] : comparison.changed)
    print(worded("Study {}, {}, {}: {}\n", number, study.record_id, to_string(study.day),
                 joined(study.changes, "; ")));
  print(worded("{} of {} studies would change. Nothing was altered.\n", comparison.changed.size(),
               comparison.coverage.studies));
}

void declare_surveys(Command study_group) {
  Command table =
      study_group.add("table", "Write many studies as one table, a row for each study and stage");
  SurveyOptions& for_table = table.runs(write_archive_table);
  table.option("--out!", "FILE.csv", for_table.out, "Where to write it")
      .flag("--anonymous", for_table.anonymous,
            "With pseudonyms and intervals, in place of names, ids and dates");
  for_table.range.declare(table);
  for_table.store.declare(table);

  Command quality = study_group.add(
      "quality",
      "Show the share of grades A and B and the commonest findings, by month and by technician");
  SurveyOptions& for_quality = quality.runs(report_lab_quality);
  quality.option("--out", "FILE.pdf", for_quality.out, "Also write them with a plot");
  for_quality.range.declare(quality);
  for_quality.store.declare(quality);
}

}  // namespace pftlab
