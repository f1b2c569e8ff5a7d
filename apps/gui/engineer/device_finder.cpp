#include "apps/gui/engineer/device_finder.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "daq/backends/wired_rig.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "models/words/parse.hpp"

namespace pftlab {

DeviceFinder::DeviceFinder(Backstage& backstage, Preferences& preferences)
    : backstage_(backstage), preferences_(preferences) {
  samples_.setInterval(100);
  connect(&samples_, &QTimer::timeout, this, &DeviceFinder::sample);
}

void DeviceFinder::search() {
  backstage_.aside([this]() -> Reply {
    std::vector<FoundBoard> boards = find_boards();
    for (const Backend& backend : added_backends())
      boards.push_back({{.kind = std::string(backend.kind)},
                        phrase("Another {} device, by its path", Phrase(backend.kind))});
    return [this, boards] {
      found_ = boards;
      choose(found_.empty() ? -1 : 0);
    };
  });
}

QStringList DeviceFinder::found() const {
  QStringList lines;
  for (const FoundBoard& one : found_) lines << shown(one.description);
  return lines;
}

void DeviceFinder::choose(int place) {
  stop();
  chosen_ = place;
  models_.clear();
  lines_.clear();
  problem_.clear();
  if (place >= 0) {
    const BoardWiring& board = found_.at(place).board;
    path_ = to_qt(board.path);
    const auto list = backend_of(board).models;
    for (const std::string& name : list == nullptr ? std::vector{board.model} : list(home_folder()))
      models_ << to_qt(name);
  }
  model_ = models_.size() == 1 ? 0 : -1;
  show_lines();
}

void DeviceFinder::watch() {
  stop();
  if (chosen_ < 0 || model_ < 0) return;
  board_ = {"", path_.trimmed().toStdString(), models_.at(model_).toStdString(),
            found_.at(chosen_).board.kind, home_folder()};
  lines_.clear();
  problem_.clear();
  try {
    const BoardLayout layout = backend_of(board_).layout(board_);
    for (const BoardLayout::Channel& channel : layout.inputs) {
      // A channel that has an input's name most likely carries it.
      const auto known = known_inputs();
      const auto named = std::ranges::find(known, channel.name, &InputInfo::name);
      lines_.push_back({{channel.name},
                        to_qt(channel.unit),
                        named == known.end() ? 0 : static_cast<int>(named - known.begin()) + 1});
    }
    for (const std::string& name : layout.outputs)
      lines_.push_back({{.channel = name, .is_output = true}});
    watch_.emplace(board_, layout);
    samples_.start();
  } catch (const std::exception& problem) {
    problem_ = sentence(words_of(problem));
  }
  show_lines();
}

void DeviceFinder::stop() {
  samples_.stop();
  watch_.reset();
  readings_.clear();
  state_.clear();
  emit sampled();
}

void DeviceFinder::sample() {
  const BoardWatch::Sight sight = watch_->latest();
  readings_.clear();
  for (const auto value : sight.values) readings_ << (value ? NumberText::fixed(*value, 3) : "–");
  state_ = shown(sight.state);
  emit sampled();
}

void DeviceFinder::show_lines() {
  QList<Rows::Row> rows;
  for (const Line& line : lines_)
    rows << Rows::Row{to_qt(line.wired.channel), line.unit, line.wired.is_output, line.carried,
                      line.gain};
  rows_.set(std::move(rows));
  emit changed();
}

void DeviceFinder::carry(int channel, int carried) {
  lines_.at(channel).carried = carried;
  show_lines();
}

void DeviceFinder::setGain(int channel, const QString& typed) { lines_.at(channel).gain = typed; }

QStringList DeviceFinder::inputs() {
  QStringList names{tr("Not used")};
  for (const InputInfo& info : known_inputs()) names << label_of(info.label);
  return names;
}

QStringList DeviceFinder::outputs() {
  QStringList names{tr("Not used")};
  for (const OutputInfo& info : known_outputs()) names << label_of(info.name);
  return names;
}

void DeviceFinder::wire() {
  try {
    std::vector<WiredChannel> used;
    for (const Line& line : lines_) {
      if (line.carried == 0) continue;
      WiredChannel one = line.wired;
      one.signal = one.is_output ? known_outputs()[line.carried - 1].name
                                 : known_inputs()[line.carried - 1].name;
      const auto gain = parse_number(line.gain.trimmed().toStdString());
      if (!gain) throw InputError(phrase("the gain of {} is not a number", one.channel));
      if (std::ranges::count(used, one.signal, &WiredChannel::signal) > 0)
        throw InputError(phrase("two channels carry {}", one.signal));
      one.gain = *gain;
      used.push_back(std::move(one));
    }
    if (used.empty()) throw InputError("choose what at least one channel carries");

    const std::filesystem::path file = wiring_file_in(home_folder());
    const std::string text =
        with_board(std::filesystem::exists(file) ? TextLines::open(file).rest() : "", board_, used);
    parse_wiring(file, text);
    stop();
    preferences_.saveWiring(to_qt(text));
    emit wired();
  } catch (const std::exception& problem) {
    problem_ = sentence(words_of(problem).without_asides());
    emit changed();
  }
}

}  // namespace pftlab
