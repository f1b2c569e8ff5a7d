#include <mutex>

#include <nlohmann/json.hpp>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/interruption.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/station/service.hpp"
#include "apps/services/station/status.hpp"
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

struct ServiceOptions {
  bool use_virtual = false;
  bool once = false;
  bool json = false;

  StoreAddress address() const { return StoreOptions{.use_virtual = use_virtual}.address(); }
};

void serve(const ServiceOptions& options) {
  std::mutex one_line;
  Service service(home_folder(), options.address().simulated, [&](const Phrase& words) {
    const std::scoped_lock lock(one_line);
    notify(words);
  });
  if (options.once) {
    if (!service.run_once()) throw Failure("not all went well; see 'pftlab status'");
    return;
  }
  const Interruption interruption;
  service.run(interruption.token());
}

void show_status(const ServiceOptions& options) {
  const StoreAddress address = options.address();
  if (!is_set_up(address)) throw Failure(phrase("{} holds no lab", home_folder().string()));
  Database database(address);
  const std::vector<StatusLine> lines =
      lab_status(database, Settings::read(home_folder()), system_time());
  std::vector<TextRow> rows;
  nlohmann::ordered_json json;
  for (const StatusLine& line : lines) {
    rows.push_back(
        {worded(line.title), worded(line.is_well ? "well" : "NOT WELL"), worded(line.words)});
    json[line.id] = {{"well", line.is_well}, {"text", worded(line.words)}};
  }
  print(options.json ? json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n'
                     : aligned(rows));
  if (!std::ranges::all_of(lines, &StatusLine::is_well)) throw Failure("not all is well");
}

}  // namespace

void declare_service(Command program) {
  const char* const use_virtual = "Use the virtual lab, which keeps its own records";
  Command serving = program.add(
      "serve", "Take orders, send results, empty the spool and back up, with nobody signed in");
  ServiceOptions& service = serving.runs(serve);
  serving.flag("--once", service.once, "Do one round, without the listener, and exit")
      .flag("--virtual", service.use_virtual, use_virtual);
  Command asking = program.add(
      "status", "Say whether orders come in, results go out and the last backup restores",
      "It needs no sign-in, names no patient, and exits with 1 unless all is well.");
  ServiceOptions& status = asking.runs(show_status);
  asking.flag("--json", status.json, "As JSON").flag("--virtual", status.use_virtual, use_virtual);
}

}  // namespace pftlab
