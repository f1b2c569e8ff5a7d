#include "modules/serial/description.hpp"

#include <boost/algorithm/hex.hpp>
#include <cmath>
#include <set>
#include "daq/recording/files.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab::serial {

namespace {

namespace fs = std::filesystem;

constexpr Range kFallingSafe_s{0.1, 0.5};  // The guard of a Comedi board takes 0.45 s.
constexpr double kBitsPerByte = 10;

std::vector<fs::path> description_folders(const fs::path& folder) {
  return {folder / "devices", installation_folder() / "lib/pftlab/plugins/serial/devices"};
}

std::optional<std::size_t> whole(const TomlTable& table, std::string_view name, Range allowed) {
  const auto number = table.number(name, allowed);
  if (number && *number != std::round(*number)) throw table.error(name, "must be a whole number");
  return number ? std::optional(static_cast<std::size_t>(*number)) : std::nullopt;
}

std::size_t choice(const TomlTable& table, std::string_view name,
                   const std::vector<std::string>& words) {
  const auto found = std::ranges::find(words, table.text(name).value_or(words.front()));
  if (found == words.end()) throw table.error(name, phrase("must be one of {}", joined(words)));
  return found - words.begin();
}

/// Text for a device that talks in lines, and hexadecimal for a binary one.
std::string bytes_in(const TomlTable& table, std::string_view name, bool is_binary) {
  std::string text = table.text(name).value_or("");
  if (!is_binary) return text;
  std::erase(text, ' ');
  try {
    return boost::algorithm::unhex(text);
  } catch (const boost::algorithm::hex_decode_error&) {
    throw table.error(name, "must be bytes in hexadecimal, such as A5 5A");
  }
}

Field field_in(const TomlTable& table, const std::string& name, const Description& device) {
  std::vector<std::string_view> names{"at",    "scale",   "offset",      "unit",
                                      "range", "missing", "holds_still", "wraps_at"};
  if (device.is_binary) names.insert(names.end(), {"bytes", "signed", "mask", "bad_status"});
  table.allow_only(names);
  table.required_number("at");

  Field field{{name, table.text("unit").value_or(""), table.flag("holds_still")},
              *whole(table, "at", {0, 255}),
              whole(table, "bytes", {1, 4}).value_or(1),
              table.flag("signed"),
              static_cast<std::uint32_t>(whole(table, "mask", {1, ~0U}).value_or(~0U)),
              table.number("scale").value_or(1),
              table.number("offset").value_or(0)};
  field.missing = table.text("missing");
  field.bad_status = whole(table, "bad_status", {0, 255}).value_or(0);
  if (field.scale == 0) throw table.error("scale", "must not be 0");
  if (const auto ends = table.numbers("range"); table.has("range")) {
    if (ends.size() != 2 || ends[0] >= ends[1])
      throw table.error("range", "must be [lowest, highest]");
    field.range = {ends[0], ends[1]};
  }
  if (device.is_binary ? field.at + field.bytes > device.length
                       : device.cells && field.at >= *device.cells)
    throw table.error("at", "lies beyond the end of a frame");
  return field;
}

void read_framing(const TomlTable& file, Description& device) {
  device.is_binary = choice(file, "format", {"text", "binary"}) == 1;
  device.begins_with = bytes_in(file, "begins_with", device.is_binary);
  device.separators = file.text("separators").value_or(",; \t");
  device.cells = whole(file, "cells", {1, 256});
  device.checksum =
      static_cast<Description::Checksum>(choice(file, "checksum", {"none", "xor", "sum", "crc16"}));
  if (!device.is_binary) return;

  file.required_number("length");
  device.length = *whole(file, "length", {2, 256});
  device.is_big_endian = choice(file, "byte_order", {"little", "big"}) == 1;
  device.has_seven_bit_bytes = file.flag("seven_bit_bytes");
  if (device.begins_with.empty() && !device.has_seven_bit_bytes)
    throw file.error("begins_with", "is missing, so no frame's start could be found");
  if (device.begins_with.size() + 2 > device.length &&
      device.checksum != Description::Checksum::none)
    throw file.error("length", "leaves no room for the checksum");
  if (device.length * kBitsPerByte / device.period_s > device.baud)
    throw file.error("baud", "is too low for frames of this length at this rate");
}

}  // namespace

BoardLayout Description::layout() const {
  BoardLayout made{.period_s = period_s, .falls_safe = falls_safe_s.has_value()};
  std::ranges::transform(fields, std::back_inserter(made.inputs), &Field::channel);
  std::ranges::transform(outputs, std::back_inserter(made.outputs), &Switch::name);
  return made;
}

Description parse_description(const TomlTable& file) {
  file.allow_only({"title", "baud", "rate_Hz", "format", "begins_with", "separators", "cells",
                   "length", "byte_order", "seven_bit_bytes", "checksum", "counter", "fields",
                   "start", "stop", "outputs", "falls_safe_s"});
  Description device{file.required_text("title"),
                     static_cast<int>(file.required_number("baud", {300, 4e6})),
                     1 / file.required_number("rate_Hz", {0.1, 5000})};
  read_framing(file, device);

  const TomlTable fields = file.table("fields");
  for (const std::string& name : fields.names())
    device.fields.push_back(field_in(fields.table(name), name, device));
  if (device.fields.size() > kMostSignals)
    throw file.error("fields", phrase("may have {} at most", kMostSignals));
  if (file.has("counter")) {
    const TomlTable counter = file.table("counter");
    device.counter = field_in(counter, "counter", device);
    device.counter_wraps_at =
        static_cast<std::uint64_t>(counter.required_number("wraps_at", {8, 4294967296.0}));
  }

  device.start = bytes_in(file, "start", device.is_binary);
  device.stop = bytes_in(file, "stop", device.is_binary);
  device.falls_safe_s = file.number("falls_safe_s", kFallingSafe_s);
  const TomlTable outputs = file.table("outputs");
  for (const std::string& name : outputs.names()) {
    const TomlTable commands = outputs.table(name);
    commands.allow_only({"on", "off"});
    for (const char* needed : {"on", "off"}) commands.required_text(needed);
    device.outputs.push_back({name, bytes_in(commands, "on", device.is_binary),
                              bytes_in(commands, "off", device.is_binary)});
  }
  if (device.fields.empty() && device.outputs.empty()) throw file.error("fields", "is missing");
  return device;
}

std::vector<std::string> described_models(const fs::path& folder) {
  std::set<std::string> models;
  for (const fs::path& place : description_folders(folder)) {
    std::error_code absent;
    for (const fs::path& file : fs::directory_iterator(place, absent)) {
      if (file.extension() == ".toml") models.insert(file.stem());
    }
  }
  return {models.begin(), models.end()};
}

Description description_of(const BoardWiring& board) {
  for (const fs::path& place : description_folders(board.folder)) {
    if (const fs::path file = place / (board.model + ".toml"); fs::is_regular_file(file))
      return parse_description(TomlTable::open(file));
  }
  throw InputError(phrase("no file in {} describes the model {}; those known are {}",
                          (board.folder / "devices").string(), excerpt(board.model),
                          joined(described_models(board.folder))));
}

}  // namespace pftlab::serial
