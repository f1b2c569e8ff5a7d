#include "apps/cli/bench/tool_commands.hpp"

#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/station_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "calibration/tool_register.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

struct ToolOptions {
  StationOptions station;
  std::string serial;
  std::vector<std::string> values;
  std::string expires;
};

void list_tools(const ToolOptions& options) {
  const OpenStation open(options.station);
  const Station& station = open.station;
  std::vector<TextRow> rows{heads({"Serial number", "Expires", "Certified"})};
  for (const Tool& tool : registered_tools(station.log()))
    rows.push_back({tool.serial,
                    (tool.expires ? to_string(*tool.expires) : "") +
                        (tool.has_expired(station.today()) ? worded(" EXPIRED") : ""),
                    worded(certified_words(tool, station.device()))});
  std::vector<TextRow> keys{heads({"Key for --set", ""})};
  for (const Question& question : certified_values(station.device()))
    keys.push_back({question.key, worded(question.certified)});
  print(aligned(rows) + "\n" + aligned(keys));
}

void add_tool(const ToolOptions& options) {
  Tool tool{options.serial};
  std::ranges::transform(options.values, std::back_inserter(tool.certified), split_setting);
  if (!options.expires.empty()) tool.expires = parse_date(options.expires);
  OpenStation open(options.station, Action::calibrate);
  open.station.note(registration_of(tool, open.station.device()));
  print(worded("It is in the register, so no check will ask for these values.\n"));
}

void retire_tool(const ToolOptions& options) {
  OpenStation open(options.station, Action::calibrate);
  open.station.note(retirement_of(options.serial, open.station.log()));
  print(worded("It is no longer used.\n"));
}

}  // namespace

void declare_tools(Command qc) {
  Command tools = qc.group("tools", "Keep the register of syringes, cylinders and flasks");
  Command listing = tools.add("list", "List them, and the values that a certificate can give");
  listing.runs(list_tools).station.declare(listing);

  Command adding = tools.add("add", "Enter one, or renew its certificate");
  ToolOptions& added = adding.runs(add_tool);
  adding.option("SERIAL!", "", added.serial, "Its serial number")
      .option("--set!", "KEY=VALUE", added.values, "A certified value, such as syringe_L=3")
      .option("--expires", "DATE", added.expires, "The last day of its certificate");
  added.station.declare(adding);

  Command retiring = tools.add("retire", "Take one out of use");
  ToolOptions& retired = retiring.runs(retire_tool);
  retiring.option("SERIAL!", "", retired.serial, "Its serial number");
  retired.station.declare(retiring);
}

}  // namespace pftlab
