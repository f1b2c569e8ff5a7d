#include "daq/device/wiring_edit.hpp"

#include <fmt/format.h>
#include <regex>
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {

namespace {

/// Puts `name = value` in a table, in the place of the line that it had, or else last.
void put_line(std::string& text, const std::string& table, const std::string& name,
              const std::string& value) {
  const auto search = [&](const std::string& start, std::size_t from) {
    std::smatch found;
    const bool is_there = std::regex_search(text.cbegin() + static_cast<std::ptrdiff_t>(from),
                                            text.cend(), found, std::regex("(^|\n)[ \t]*" + start));
    return is_there ? from + found.position() + found.length(1) : text.size();
  };
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  const std::string header = "\\[" + table + "\\]";
  if (search(header, 0) == text.size()) text += fmt::format("\n[{}]\n", table);

  const std::size_t first = text.find('\n', search(header, 0));
  const std::size_t end = search("\\[", first);
  const std::string line = fmt::format("{} = {}", name, value);
  if (const std::size_t old = search(name + "[ \t]*=", first); old < end) {
    text.replace(old, text.find('\n', old) - old, line);
    return;
  }
  const std::size_t last_setting = text.rfind('=', end - 1);
  text.insert(
      text.find('\n', last_setting == std::string::npos ? first : std::max(first, last_setting)) +
          1,
      line + '\n');
}

}  // namespace

std::string with_board(const std::string& text, BoardWiring board,
                       const std::vector<WiredChannel>& channels) {
  const TomlTable before = TomlTable::parse("wiring.toml", text);
  const TomlTable boards = before.table("boards");
  for (int number = 1; board.name.empty() || boards.has(board.name); ++number)
    board.name = fmt::format("{}{}", board.kind, number);
  for (const std::string& name : boards.names()) {
    if (boards.table(name).text("path") == board.path) board.name = name;
  }

  std::string edited = text;
  put_line(edited, "boards", board.name,
           fmt::format("{{ kind = {}, path = {}, model = {} }}", toml_string(board.kind),
                       toml_string(board.path), toml_string(board.model)));
  for (const WiredChannel& one : channels) {
    put_line(edited, one.is_output ? "outputs" : "inputs", one.signal,
             fmt::format("{{ board = {}, channel = {}{} }}", toml_string(board.name),
                         board.kind == kUsualKind ? one.channel : toml_string(one.channel),
                         one.is_output ? "" : fmt::format(", gain = {}", one.gain)));
    // The calibration with the syringe finds the rest.
    if (one.signal == info_of(Input::flow).name &&
        (board.kind != kUsualKind || !before.table("apparatus").has("flow_L_s_per_V")))
      put_line(edited, "apparatus", "flow_L_s_per_V", "1");
  }
  return edited;
}

}  // namespace pftlab
