#include "apps/cli/terminal/station_options.hpp"

#include "apps/cli/terminal/shared_options.hpp"
#include "apps/services/report/document.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "daq/backends/wired_rig.hpp"
#include "daq/recording/files.hpp"
#include "models/words/text.hpp"

namespace pftlab {

std::unique_ptr<Device> open_device(const StationOptions& options) {
  start_headless_qt();
  plugins();  // Their signals may be wired.
  if (options.store.use_virtual) {
    if (!options.wiring.empty()) throw InputError("give either --virtual or --wiring");
    auto lab = std::make_unique<virtual_lab::VirtualLab>(virtual_lab::VirtualLab::Options{
        .seed = options.seed,
        .real_time = options.real_time,
        .rig = virtual_lab::find_rig(options.rig.empty() ? "automatic" : options.rig)});
    for (const std::string& fault : options.faults) lab->faults().add(fault);
    return lab;
  }
  if (!options.faults.empty()) throw InputError("--fault needs --virtual");
  if (!options.rig.empty()) throw InputError("--rig needs --virtual");
  if (options.wiring.empty() && !std::filesystem::exists(options.wiring_path())) {
    throw InputError(phrase("no lab is set up: write {}, or add --virtual to use the virtual lab",
                            options.wiring_path().string()));
  }
  return wired_device(read_wiring(options.wiring_path()));
}

void StationOptions::declare(Command& command) {
  command
      .option("--wiring", "FILE", wiring, "The lab's wiring; by default wiring.toml in PFTLAB_HOME")
      .option("--operator", "NAME", operator_name,
              "Who does this, in a lab without accounts; by default the login's name")

      .option("--fault", "NAME", faults,
              phrase("Spoil the virtual lab: {}", joined(virtual_lab::fault_names())))
      .option("--rig", "ID", rig, phrase("Which virtual lab: {}", joined(virtual_lab::rig_names())))
      .option("--seed", "N", seed, "For the virtual lab")
      .flag("--real-time", real_time,
            "Run the virtual lab at the pace of life, with you at the keys");
  store.declare(command);
}

std::filesystem::path StationOptions::wiring_path() const {
  return wiring.empty() ? wiring_file_in(home_folder()) : std::filesystem::path(wiring);
}

std::string StationOptions::who() const {
  if (!operator_name.empty()) return operator_name;
  const char* login = std::getenv("USER");
  return login == nullptr ? "" : login;
}

OpenStation::OpenStation(const StationOptions& options, std::optional<Action> action)
    : device(open_device(options)),
      lab(dynamic_cast<virtual_lab::VirtualLab*>(device.get())),
      store(action && is_set_up(options.store.address())
                ? std::make_unique<OpenStore>(options.store)
                : nullptr),
      station(*device,
              {home_folder(), store ? store->session.account().name : options.who(),
               drive_from_terminal},
              plugins()) {
  if (store)
    store->session.act(*action, "", [&](Database& /*database*/, AuditEntry& entry) {
      entry.detail = "began at " + device->info().name;
    });
}

}  // namespace pftlab
