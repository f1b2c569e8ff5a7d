#pragma once

#include <functional>
#include "daq/device/backend.hpp"
#include "daq/device/device.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {

/// A board that is slower than this is not followed in time. Its latest reading is held.
constexpr double kLongestFollowedPeriod_s = 0.1;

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
/// For the guard, which runs no plugin's code, and takes every signal's name as it stands. It has
/// only the boards of the usual kind.
Wiring read_wiring_without_plugins(const std::filesystem::path& path);
Wiring parse_wiring(const std::string& source, std::string_view text, bool with_plugins = true);

/// With only the signals of the boards that are `kept`.
Wiring part_of(Wiring wiring, const std::function<bool(const BoardWiring&)>& kept);
inline bool is_of_usual_kind(const BoardWiring& board) { return board.kind == kUsualKind; }

}  // namespace pftlab
