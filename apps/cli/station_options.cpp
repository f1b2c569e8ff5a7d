#include "apps/cli/station_options.hpp"

#include "apps/cli/shared_options.hpp"
#include "apps/report/document.hpp"
#include "daq/comedi/comedi_device.hpp"
#include "daq/files.hpp"
#include "models/words.hpp"

namespace pftlab {

std::unique_ptr<Device> open_device(const StationOptions& options) {
  start_headless_qt();
  if (options.use_virtual) {
    if (!options.wiring.empty()) throw InputError("give either --virtual or --wiring");
    auto lab =
        std::make_unique<virtual_lab::VirtualLab>(virtual_lab::VirtualLab::Options{options.seed});
    for (const std::string& fault : options.faults) lab->faults().add(fault);
    return lab;
  }
  if (!options.faults.empty()) throw InputError("--fault needs --virtual");
  if (options.wiring.empty() && !std::filesystem::exists(options.wiring_path())) {
    throw InputError("no lab is set up: write " + options.wiring_path().string() +
                     ", or add --virtual to use the virtual lab");
  }
  return comedi_device(read_wiring(options.wiring_path()));
}

void StationOptions::declare(Command& command) {
  command
      .option("--wiring", "FILE", wiring, "The lab's wiring; by default wiring.toml in PFTLAB_HOME")
      .option("--operator", "NAME", operator_name, "Who does this; by default the login's name")
      .flag("--virtual", use_virtual, "Use the virtual lab, which keeps its own records")
      .option("--fault", "NAME", faults,
              "Spoil the virtual lab: " + joined(virtual_lab::fault_names()))
      .option("--seed", "N", seed, "For the virtual lab");
}

std::filesystem::path StationOptions::wiring_path() const {
  return wiring.empty() ? home_folder() / "wiring.toml" : std::filesystem::path(wiring);
}

std::string StationOptions::who() const {
  if (!operator_name.empty()) return operator_name;
  const char* login = std::getenv("USER");
  return login == nullptr ? "" : login;
}

OpenStation::OpenStation(const StationOptions& options)
    : device(open_device(options)),
      lab(dynamic_cast<virtual_lab::VirtualLab*>(device.get())),
      station(*device, {home_folder(), options.who(), drive_from_terminal}, plugins()) {}

}  // namespace pftlab
