#include <fmt/core.h>

#include <algorithm>
#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/services/tables/interpret_table.hpp"
#include "apps/services/tables/workbook.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct InterpretOptions {
  std::string table;
  ReadingOptions reading;
  TableMapping mapping;
  TableChoice choice;
  std::string date_order;
  std::string method;
  bool after_bronchodilator = false;
};

std::optional<VolumeMethod> chosen_method(const std::string& name) {
  if (name.empty()) return std::nullopt;
  if (same_name(name, "box")) return VolumeMethod::plethysmography;
  if (same_name(name, "dilution")) return VolumeMethod::dilution;
  if (same_name(name, "single-breath")) return VolumeMethod::single_breath;
  throw InputError(phrase("{} is not a method; use box, dilution or single-breath", excerpt(name)));
}

void interpret_rows(const InterpretOptions& options) {
  const TableMapping mapping{options.mapping.columns,
                             split(joined(options.mapping.sex_codes, ","), ","),
                             parse_date_order(options.date_order)};
  const TableOptions settings{mapping, options.reading.reading(), chosen_method(options.method),
                              options.after_bronchodilator};
  std::vector<Phrase> of_sheets;
  TextLines table = open_table(options.table, options.choice, mapping, &of_sheets);
  std::ranges::for_each(of_sheets, notify);
  const TableSummary summary = interpret_table(std::move(table), settings, print);
  std::ranges::for_each(summary.notices, notify);
  if (summary.without_pattern > 0)
    notify(phrase("{} of {} rows have no pattern; the column note says why.",
                  summary.without_pattern, summary.rows));
}

}  // namespace

void declare_interpret(Command program) {
  Command command =
      program.add("interpret", "Add predicted values, z-scores and patterns to a table of results",
                  "Each row needs sex, age_y and height_cm, and group where the equations ask. "
                  "Common spellings and units\n"
                  "are understood, such as gender, age, Height (m) and FEV1_mL.\n\n"
                  "Example: pftlab interpret survey.csv --column FEV1_mL=best1 --sex-code "
                  "1=female,2=male > out.csv");
  InterpretOptions& options = command.runs(interpret_rows);
  command.option("TABLE!", "", options.table,
                 "Text, .xlsx or .ods, with one person in each row; - for standard input");
  options.reading.declare(command);
  command
      .option("--column", "NAME=HEADER", options.mapping.columns,
              "Which column holds a fact or an index, such as FEV1 or FEV1_post")
      .option("--sex-code", "CODE=SEX", options.mapping.sex_codes,
              "What the codes in the column of sex mean")
      .option("--date-order", "ORDER", options.date_order,
              "day-first or month-first, for dates such as 03/04/1961")
      .option("--encoding", "NAME", options.choice.encoding, kEncodingHelp)
      .option("--sheet", "NAME", options.choice.sheet,
              "Of a workbook; by default the first with a table")
      .option("--tlc-method", "METHOD", options.method,
              "box, dilution or single-breath; by default as the table says, or else box")
      .flag("--post", options.after_bronchodilator,
            "The values are after a bronchodilator, as a GOLD grade needs");
}

}  // namespace pftlab
