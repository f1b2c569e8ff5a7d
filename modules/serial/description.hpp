#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include "daq/device/backend.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab::serial {

/// One number in a frame.
struct Field {
  BoardLayout::Channel channel;
  std::size_t at = 0;  ///< Its cell in a line, or its first byte in a frame, from 0.
  std::size_t bytes = 1;
  bool is_signed = false;
  std::uint32_t mask = ~0U;
  double scale = 1;
  double offset = 0;
  std::optional<Range> range;          ///< At either end of it, the sensor is at its limit.
  std::optional<std::string> missing;  ///< What stands there when the device has no reading.
  std::uint32_t bad_status = 0;        ///< Bits of the first byte that say the same.
};

struct Switch {
  std::string name;
  std::string on;
  std::string off;
};

/// How a device talks. docs/serial.md has the format.
struct Description {
  enum class Checksum { none, exclusive_or, sum, crc16 };

  std::string title;
  int baud = 0;
  double period_s = 0;

  bool is_binary = false;
  std::string begins_with;
  // Of lines.
  std::string separators;
  std::optional<std::size_t> cells;
  // Of binary frames.
  std::size_t length = 0;
  bool is_big_endian = false;
  bool has_seven_bit_bytes = false;  ///< The eighth marks a frame's first byte.

  Checksum checksum = Checksum::none;
  std::optional<Field> counter;
  std::uint64_t counter_wraps_at = 0;
  std::vector<Field> fields;

  std::string start;
  std::string stop;
  std::vector<Switch> outputs;
  std::optional<double> falls_safe_s;

  BoardLayout layout() const;
};

Description parse_description(const TomlTable& file);

/// The lab's own, in `devices` beside its wiring, come before those that are shipped.
std::vector<std::string> described_models(const std::filesystem::path& folder);
Description description_of(const BoardWiring& board);

}  // namespace pftlab::serial
