#include "daq/device/wiring.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <list>
#include "daq/device/interlocks.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

template <typename Infos>
const auto& named(const Infos& infos, const TomlTable& table, const std::string& name) {
  std::vector<std::string> names;
  for (const auto& info : infos) {
    if (info.name == name) return info;
    names.emplace_back(info.name);
  }
  throw table.error(
      name, phrase("is not known here, or its plugin is not loaded; use {}", joined(names)));
}

std::size_t board_of(const TomlTable& line, const Wiring& wiring) {
  // Further boards of other kinds leave the lines of the first as they were written.
  const bool is_plain =
      !wiring.boards.empty() &&
      std::ranges::count(wiring.boards, wiring.boards[0].kind, &BoardWiring::kind) == 1;
  const std::string name =
      is_plain ? line.text("board").value_or(wiring.boards[0].name) : line.required_text("board");
  const auto found = std::ranges::find(wiring.boards, name, &BoardWiring::name);
  if (found == wiring.boards.end()) throw line.error("board", "is not listed under [boards]");
  return found - wiring.boards.begin();
}

unsigned whole_number(const TomlTable& line, std::string_view name) {
  const double number = line.required_number(name, {0, 255});
  if (number != std::round(number)) throw line.error(name, "must be a whole number");
  return static_cast<unsigned>(number);
}

/// Nothing for a board whose channels are numbers.
std::optional<BoardLayout> layout_of(const BoardWiring& board) {
  const Backend* backend = added_backend(board.kind);
  return backend == nullptr ? std::nullopt : std::optional(backend->layout(board));
}

unsigned place_among(const std::vector<std::string>& names, const TomlTable& line) {
  const auto found = std::ranges::find(names, line.required_text("channel"));
  if (found == names.end())
    throw line.error(
        "channel", names.empty() ? Phrase("cannot be used, since that device has none of this kind")
                                 : phrase("is not one of that device; use {}", joined(names)));
  return found - names.begin();
}

unsigned input_channel(const TomlTable& line, const std::optional<BoardLayout>& layout) {
  if (!layout) return whole_number(line, "channel");
  std::vector<std::string> names;
  std::ranges::transform(layout->inputs, std::back_inserter(names), &BoardLayout::Channel::name);
  return place_among(names, line);
}

/// The guard leaves a plugin's board to itself.
bool is_of_unknown_board(const TomlTable& line, const Wiring& wiring) {
  if (line.flag("typed")) return false;
  const BoardWiring& board = wiring.boards[board_of(line, wiring)];
  return !is_of_usual_kind(board) && added_backend(board.kind) == nullptr;
}

void read_typed_input(const TomlTable& line, const InputInfo& info, Wiring& wiring) {
  line.allow_only({"typed"});
  const bool is_common = static_cast<std::size_t>(info.input) < kInputCount;
  if (is_common && info.input != Input::volume)
    throw line.error(
        "typed", "is for volume and a plugin's meters; put the room's conditions under [ambient]");
  wiring.info.read_by_eye.set(info.input);
  wiring.info.wiring.push_back({std::string(info.name), "typed", {info.input}});
}

void read_input(const TomlTable& line, const InputInfo& info, Wiring& wiring) {
  if (line.flag("typed")) return read_typed_input(line, info, wiring);
  line.allow_only({"typed", "board", "channel", "range", "reference", "gain", "offset", "inverted",
                   "delay_s", "stuck_s"});
  const std::size_t board = board_of(line, wiring);
  const auto layout = layout_of(wiring.boards[board]);
  InputWiring input{info.input, board, input_channel(line, layout)};
  if (const auto ends = line.numbers("range"); line.has("range")) {
    if (ends.size() != 2 || ends[0] >= ends[1])
      throw line.error("range", "must be [lowest, highest] in volts");
    input.volts = {ends[0], ends[1]};
  }
  input.reference = line.text("reference").value_or(input.reference);
  if (input.reference != "ground" && input.reference != "common" &&
      input.reference != "differential")
    throw line.error("reference", "must be ground, common or differential");
  input.gain = (info.input == Input::flow || layout ? line.number("gain").value_or(1)
                                                    : line.required_number("gain")) *
               (line.flag("inverted") ? -1 : 1);
  if (input.gain == 0) throw line.error("gain", "must not be 0");
  input.offset = line.number("offset").value_or(0);
  for (const InputWiring& other : wiring.inputs) {
    if (other.board == input.board && other.channel == input.channel)
      throw line.error("channel", phrase("already carries {}", info_of(other.input).name));
  }
  wiring.info.inputs.set(info.input);
  wiring.info.delays_s[info.input] = line.number("delay_s", {-1, 30}).value_or(0);
  wiring.info.stuck_s[info.input] =
      line.number("stuck_s", {0, 600})
          .value_or(layout && layout->inputs[input.channel].holds_still ? 0 : info.stuck_s);
  wiring.info.scales[info.input] = {input.gain, input.offset};
  wiring.info.wiring.push_back(
      {std::string(info.name),
       fmt::format("{} channel {}, {} to {} V, {}, gain {}, offset {}, delay {} s",
                   wiring.boards[input.board].model, input.channel, input.volts.from,
                   input.volts.to, input.reference, input.gain, input.offset,
                   wiring.info.delays_s[info.input]),
       {info.input}});
  wiring.inputs.push_back(input);
}

void read_output(const TomlTable& line, Output which, Wiring& wiring) {
  line.allow_only({"board", "subdevice", "channel", "inverted", "on_volts", "off_volts"});
  const std::size_t board = board_of(line, wiring);
  const auto layout = layout_of(wiring.boards[board]);
  if (layout) {
    line.allow_only({"board", "channel"});
    const Outputs hazards = airway_closers() | gas_valves() | Outputs{Output::tap, Output::heater};
    if (hazards.has(which) && !layout->falls_safe)
      throw line.error("channel", phrase("may not drive the {}, since that device does not fall "
                                         "safe by itself when its line goes quiet",
                                         name_of(which)));
    if (which == Output::heartbeat)
      throw line.error("channel", "needs no heartbeat, which is for a Comedi board's watchdog");
    wiring.info.falling_safe.set(which, layout->falls_safe);
  } else if (!waveform_of(which).empty() && !line.has("on_volts")) {
    throw line.error("on_volts", "is missing; it is the height of this output's wave");
  }
  const OutputWiring output{
      which,
      board,
      layout ? place_among(layout->outputs, line) : whole_number(line, "channel"),
      line.flag("inverted"),
      line.number("on_volts", {-15, 15}),
      line.number("off_volts", {-15, 15}).value_or(0),
      line.has("subdevice") ? std::optional(whole_number(line, "subdevice")) : std::nullopt};
  if (output.on_volts && output.active_low)
    throw line.error("inverted", "is for digital lines; swap on_volts and off_volts");
  for (const OutputWiring& other : wiring.outputs) {
    if (other.board == output.board && other.channel == output.channel &&
        other.subdevice == output.subdevice &&
        other.on_volts.has_value() == output.on_volts.has_value())
      throw line.error("channel", phrase("already carries {}", name_of(other.output)));
  }
  wiring.info.outputs.set(which);
  wiring.info.wiring.push_back(
      {std::string(name_of(which)),
       fmt::format("{} {}channel {}{}{}", wiring.boards[output.board].model,
                   output.subdevice ? fmt::format("subdevice {}, ", *output.subdevice) : "",
                   output.channel, output.active_low ? ", inverted" : "",
                   output.on_volts
                       ? fmt::format(", {} and {} V", output.off_volts, *output.on_volts)
                       : "")});
  wiring.outputs.push_back(output);
}

void read_apparatus(const TomlTable& table, Wiring& wiring) {
  std::vector<std::string_view> names{
      "flow_L_s_per_V",        "circuit_volume_L",    "circuit_dead_space_L", "bell_capacity_L",
      "oxygen_flow_L_min",     "absorber_capacity_L", "resistance_kPa_s_L",   "dry_seal",
      "sampling_dead_space_L", "supply_dead_space_L"};
  for (const ApparatusSize& added : added_sizes()) names.push_back(added.name);
  table.allow_only(names);
  DeviceInfo& info = wiring.info;
  Apparatus& sizes = info.apparatus;
  const auto read = [&](double& value, const std::string& name, Range plausible, Inputs affects,
                        bool needed) {
    if (needed && !table.has(name)) throw table.error(name, "is missing from [apparatus]");
    value = table.number(name, plausible).value_or(value);
    if (table.has(name)) info.wiring.push_back({name, fmt::format("{}", value), affects});
  };
  // A size that enters a result has no default once its instrument is wired.
  const auto size = [&](double& value, const char* name, Range plausible, Input instrument) {
    read(value, name, plausible, {instrument}, info.knows(instrument));
  };
  const auto flag = [&](const std::string& name, Inputs affects) {
    if (table.flag(name)) info.wiring.push_back({name, "true", affects});
    return table.flag(name);
  };
  using enum Input;
  size(sizes.flow_L_s_per_V, "flow_L_s_per_V", {0.01, 100}, flow);
  const Inputs tracers = inputs_with(&InputInfo::is_tracer);
  read(sizes.circuit_volume_L, "circuit_volume_L", {0.5, 20}, tracers, info.has_circuit());
  read(sizes.circuit_dead_space_L, "circuit_dead_space_L", {0, 1}, tracers, info.has_circuit());
  Inputs added_at_the_mouth;
  for (const InputInfo& added : known_inputs().subspan(kInputCount))
    added_at_the_mouth.set(
        added.input, added.follows_breathing && !added.gives_frc && info.inputs.has(added.input));
  for (const auto& [space, name] :
       {std::pair(&sizes.sampling_dead_space_L, "sampling_dead_space_L"),
        {&sizes.supply_dead_space_L, "supply_dead_space_L"}}) {
    if (table.has(name)) read(space->emplace(), name, {0, 0.5}, added_at_the_mouth, true);
  }
  size(sizes.bell_capacity_L, "bell_capacity_L", {1, 20}, volume);

  read(sizes.oxygen_flow_L_min, "oxygen_flow_L_min", {0.6, 20}, {},
       info.outputs.has(Output::oxygen_valve));
  read(sizes.absorber_capacity_L, "absorber_capacity_L", {1, 1000}, {}, false);
  read(sizes.resistance_kPa_s_L, "resistance_kPa_s_L", {0, 1}, {}, false);
  sizes.dry_seal = flag("dry_seal", tracers | Inputs{volume});
  for (const ApparatusSize& added : added_sizes()) {
    const std::string name(added.name);
    double value = added.usual;
    if (added.plausible.from == added.plausible.to)
      value = flag(name, added.affects) ? 1 : 0;
    else
      read(value, name, added.plausible, added.affects,
           (info.inputs | info.read_by_eye).has_any(added.needed_with) ||
               info.outputs.has_any(added.needed_for));
    sizes.added.set(name, value);
  }
  sizes.mouthpiece_dead_space_L =
      sizes.added.find("box_dead_space_L").value_or(sizes.mouthpiece_dead_space_L);
}

void check_as_a_whole(const TomlTable& file, const Wiring& wiring) {
  if (wiring.inputs.empty()) throw file.error("inputs", "is missing, or has no channel");
  std::optional<std::size_t> breathing_board;
  for (const InputWiring& input : wiring.inputs) {
    const InputInfo& info = info_of(input.input);
    if (const auto layout = layout_of(wiring.boards[input.board])) {
      const bool must_be_quick =
          info.follows_breathing || guards_of(wiring.info.outputs).has(input.input);
      if (must_be_quick && layout->period_s > kLongestFollowedPeriod_s)
        throw file.table("inputs").error(
            info.name,
            phrase("needs a device that sends at {:g} Hz or more", 1 / kLongestFollowedPeriod_s));
    } else if (info.follows_breathing &&
               std::exchange(breathing_board, input.board).value_or(input.board) != input.board) {
      throw file.table("inputs").error(info.name,
                                       "must share a board with the other breathing signals, since "
                                       "two boards' clocks drift apart");
    }
  }
  const DeviceInfo& info = wiring.info;
  if (info.outputs.has(Output::tap) &&
      !info.inputs.has_all({Input::o2, Input::co2, Input::volume, Input::circulation})) {
    throw file.table("outputs").error(
        "tap",
        "needs the inputs o2, co2, volume and circulation, which guard a patient on the circuit");
  }
  if (info.outputs.has(Output::heater) && !info.inputs.has(Input::sensor_temperature))
    throw file.table("outputs").error("heater", "needs the input sensor_temperature");
}

}  // namespace

Wiring read_wiring(const std::filesystem::path& path) {
  return parse_wiring(path, TextLines::open(path).rest(limits::kSettingsBytes));
}

Wiring read_wiring_without_plugins(const std::filesystem::path& path) {
  const std::string text = TextLines::open(path).rest(limits::kSettingsBytes);
  const TomlTable file = TomlTable::parse(path, text);
  static std::list<std::string> names;
  for (const std::string& name : file.table("inputs").names())
    add_input({input_named(name), names.emplace_back(name)});
  for (const std::string& name : file.table("outputs").names())
    add_output({output_named(name), names.emplace_back(name)});
  return part_of(parse_wiring(path, text, false), is_of_usual_kind);
}

Wiring parse_wiring(const std::string& source, std::string_view text, bool with_plugins) {
  const TomlTable file = TomlTable::parse(source, text);
  file.allow_only({"name", "rate_Hz", "boards", "inputs", "outputs", "apparatus", "ambient"});
  Wiring wiring{source,
                {.name = file.text("name").value_or("The rig"),
                 .period_s = 1 / file.number("rate_Hz", {100, 5000}).value_or(500)}};
  const TomlTable boards = file.table("boards");
  for (const std::string& name : boards.names()) {
    const TomlTable board = boards.table(name);
    board.allow_only({"path", "model", "kind"});
    const BoardWiring& added = wiring.boards.emplace_back(
        BoardWiring{name, board.required_text("path"), board.required_text("model"),
                    board.text("kind").value_or(std::string(kUsualKind)),
                    std::filesystem::path(source).parent_path()});
    if (with_plugins && !is_of_usual_kind(added) && !layout_of(added))
      throw board.error("kind", "is not known here, or its plugin is not loaded");
  }
  const TomlTable inputs = file.table("inputs");
  for (const std::string& name : inputs.names()) {
    if (!is_of_unknown_board(inputs.table(name), wiring))
      read_input(inputs.table(name), named(known_inputs(), inputs, name), wiring);
  }
  std::ranges::sort(wiring.inputs, {}, [](const InputWiring& wired) {
    return std::pair(!info_of(wired.input).follows_breathing, wired.input);
  });
  const TomlTable outputs = file.table("outputs");
  for (const std::string& name : outputs.names()) {
    if (!is_of_unknown_board(outputs.table(name), wiring))
      read_output(outputs.table(name), named(known_outputs(), outputs, name).output, wiring);
  }
  const TomlTable ambient = file.table("ambient");
  ambient.allow_only({"room_temperature", "spirometer_temperature", "sensor_temperature",
                      "barometer", "humidity"});
  for (const std::string& name : ambient.names()) {
    const InputInfo& info = named(known_inputs(), ambient, name);
    wiring.info.typed[info.input] = ambient.number(name, info.plausible);
  }
  wiring.info.wiring.push_back(
      {"rate_Hz", fmt::format("{:g}", 1 / wiring.info.period_s),
       wiring.info.inputs &
           (Inputs{Input::flow, Input::volume} |
            (inputs_with(&InputInfo::gives_frc) & inputs_with(&InputInfo::follows_breathing)))});
  if (!with_plugins) return wiring;
  read_apparatus(file.table("apparatus"), wiring);
  check_as_a_whole(file, wiring);
  return wiring;
}

Wiring part_of(Wiring wiring, const std::function<bool(const BoardWiring&)>& kept) {
  const auto is_foreign = [&](const auto& signal) { return !kept(wiring.boards[signal.board]); };
  std::erase_if(wiring.inputs, is_foreign);
  std::erase_if(wiring.outputs, is_foreign);
  wiring.info.inputs = {};
  wiring.info.outputs = {};
  for (const InputWiring& input : wiring.inputs) wiring.info.inputs.set(input.input);
  for (const OutputWiring& output : wiring.outputs) wiring.info.outputs.set(output.output);
  return wiring;
}

}  // namespace pftlab
