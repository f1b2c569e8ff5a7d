#pragma once

#include "daq/device/device.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {

struct BoardWiring {
  std::string name;
  std::string path;
  std::string
      model;  ///< What Comedi must call it, since device numbers depend on the order of attachment.
};

struct InputWiring {
  Input input = Input::flow;
  std::size_t board = 0;
  unsigned channel = 0;
  Range volts{-10, 10};
  std::string reference = "ground";
  double gain = 1;  ///< Units per volt; negative for reversed polarity.
  double offset = 0;
};

struct OutputWiring {
  Output output = Output::shutter;
  std::size_t board = 0;
  unsigned channel = 0;
  bool active_low = false;
  std::optional<double> on_volts;  ///< Makes it an analog output.
  double off_volts = 0;
  std::optional<unsigned> subdevice;  ///< The first of its kind if absent.
};

/// Which channel carries what. docs/rigs.md has the format.
struct Wiring {
  std::string source;
  DeviceInfo info;
  std::vector<BoardWiring> boards;
  std::vector<InputWiring> inputs;  ///< The board of the first one sets the clock.
  std::vector<OutputWiring> outputs;
};

Wiring read_wiring(const std::filesystem::path& path);
/// For the guard, which runs no plugin's code, and takes every signal's name as it stands.
Wiring read_wiring_without_plugins(const std::filesystem::path& path);
Wiring parse_wiring(const std::string& source, std::string_view text, bool with_apparatus = true);

}  // namespace pftlab
