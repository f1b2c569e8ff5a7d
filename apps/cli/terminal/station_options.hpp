#pragma once

#include "apps/cli/terminal/store_options.hpp"
#include "apps/services/station/station.hpp"
#include "daq/virtual/virtual_lab.hpp"

namespace pftlab {

/// Which device a command uses, and who works it.
struct StationOptions {
  std::string wiring;
  StoreOptions store;
  std::vector<std::string> faults;
  std::string rig;
  unsigned seed = 1;
  bool real_time = false;
  std::string operator_name;

  void declare(Command& command);
  std::filesystem::path wiring_path() const;
  /// As given, or else the login's name.
  std::string who() const;
};

/// The virtual lab only when it is asked for.
std::unique_ptr<Device> open_device(const StationOptions& options);

/// The device and its station.
struct OpenStation {
  /// Once a lab has accounts, an `action` needs someone signed in who may do it.
  explicit OpenStation(const StationOptions& options, std::optional<Action> action = {});

  std::unique_ptr<Device> device;
  virtual_lab::VirtualLab* lab = nullptr;
  std::unique_ptr<OpenStore> store;
  Station station;
};

/// Shows each step, and takes Enter, typed values and Ctrl-C from the terminal.
void drive_from_terminal(ProcedureRun& run);

}  // namespace pftlab
