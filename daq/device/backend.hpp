#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>
#include "daq/device/device.hpp"

namespace pftlab {

/// Whose boards a wiring means if it names no kind.
constexpr std::string_view kUsualKind = "comedi";

struct Wiring;

struct BoardWiring {
  std::string name;
  std::string path;
  /// What its back end must find there, since device numbers depend on the order of attachment.
  std::string model;
  std::string kind{kUsualKind};
  std::filesystem::path folder;  ///< Of the wiring file.
};

/// What a board can read and drive. A wiring's `channel` names one of either list.
struct BoardLayout {
  struct Channel {
    std::string name;
    std::string unit;
    bool holds_still = false;  ///< It has no noise, so a constant reading is no fault.
  };

  std::vector<Channel> inputs;
  std::vector<std::string> outputs;
  double period_s = 0;
  bool falls_safe = false;  ///< Its outputs go off by themselves when the program goes quiet.
};

struct FoundBoard {
  BoardWiring board;  ///< Without a model, if the hardware does not tell it.
  Phrase description;
};

/// One kind of hardware.
struct Backend {
  std::string_view kind;
  std::vector<FoundBoard> (*find)() = nullptr;
  /// Those that a user may choose from, where the hardware does not tell its model.
  std::vector<std::string> (*models)(const std::filesystem::path& folder) = nullptr;
  /// A plugin's must touch no hardware. Throws for a model that it does not know.
  BoardLayout (*layout)(const BoardWiring&) = nullptr;
  /// A plugin's gets a wiring of one board. Its device must not wait in `read`. It gives one scan
  /// for each tick of the board's own clock, and marks those that were lost as `bridged`.
  std::unique_ptr<Device> (*open)(Wiring) = nullptr;
};

/// Its trouble, or else its rate and its losses.
Phrase words_of(const BoardState& board);

void add_backend(const Backend& backend);
std::span<const Backend> added_backends();
/// Null if no plugin offers it.
const Backend* added_backend(std::string_view kind);

}  // namespace pftlab
