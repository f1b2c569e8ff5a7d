#include "daq/backends/comedi/comedi_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>

#include "daq/backends/comedi/analog_stream.hpp"
#include "daq/backends/comedi/guard.hpp"
#include "daq/backends/comedi/output_lines.hpp"

namespace pftlab {
namespace {

constexpr int kWait_ms = 10;
constexpr int kMostBoards = 48;  // The kernel's own limit.

class ComediDevice : public Device {
 public:
  explicit ComediDevice(Wiring wiring) : wiring_(std::move(wiring)), info_(wiring_.info) {}

  const DeviceInfo& info() const override { return info_; }

  void start() override {
    stop();
    try {
      // The inputs' lock comes first, so that a second program never touches the first one's
      // outputs.
      if (!wiring_.inputs.empty()) start_stream(wiring_.inputs.front().board);
      streams_.clear();
      if (!wiring_.outputs.empty()) guard_.emplace(wiring_.source);
      lines_.emplace(wiring_);
      for (std::size_t board = 0; board < wiring_.boards.size(); ++board) start_stream(board);
    } catch (...) {
      stop();
      throw;
    }
  }

  void stop() override {
    lines_.reset();
    guard_.reset();
    streams_.clear();
    written_ = Outputs();
  }

  void read(std::vector<Scan>& scans) override {
    if (wiring_.inputs.empty()) return;
    if (streams_.empty())
      throw DeviceError(DeviceError::Kind::lost, "The acquisition was cancelled.");
    const std::size_t first = scans.size();
    streams_.front().analog.read(scans, kWait_ms);
    // Other boards have their own clocks, and carry only slow signals: their latest scan is held.
    for (auto other = std::next(streams_.begin()); other != streams_.end(); ++other) {
      catch_up(*other);
      if (other->held.empty()) scans.resize(first);
      for (std::size_t i = first; i < scans.size(); ++i) {
        for (const InputWiring& wired : other->analog.inputs()) {
          scans[i].values[wired.input] = other->held.back()[wired.input];
          scans[i].clipped.set(wired.input, other->held.back().clipped.has(wired.input));
        }
      }
    }
  }

  void write(Outputs outputs) override {
    if (!lines_) return;
    // The safe state needs no guard. While all is well, the heartbeat is on half the time.
    if (guard_ && !outputs.empty()) guard_->beat();
    if (outputs == written_) return lines_->feed_waves();
    written_.reset();  // After a failure, the lines may be in any state.
    lines_->write(outputs);
    written_ = outputs;
  }

 private:
  struct Stream {
    Stream(const BoardWiring& board, std::vector<InputWiring> inputs, double period_s)
        : analog(board, std::move(inputs), period_s) {}
    AnalogStream analog;
    std::vector<Scan> held;
    double heard_s = 0;
  };

  void start_stream(std::size_t board) {
    std::vector<InputWiring> inputs;
    std::ranges::copy_if(wiring_.inputs, std::back_inserter(inputs),
                         [&](const InputWiring& input) { return input.board == board; });
    if (inputs.empty()) return;
    const bool sets_clock = board == wiring_.inputs.front().board;
    Stream& stream = *streams_.emplace(sets_clock ? streams_.begin() : streams_.end(),
                                       wiring_.boards[board], inputs, wiring_.info.period_s);
    stream.heard_s = now_s();
    if (!sets_clock) return;
    info_.period_s = stream.analog.period_s();
    // A channel that is converted late seems to lead.
    for (const InputWiring& input : inputs)
      info_.delays_s[input.input] =
          wiring_.info.delays_s[input.input] - stream.analog.skew_s(input.input);
  }

  void catch_up(Stream& stream) const {
    const std::size_t before = stream.held.size();
    stream.analog.read(stream.held, 0);
    if (stream.held.size() > before) stream.heard_s = now_s();
    if (stream.held.size() > 1) stream.held.erase(stream.held.begin(), stream.held.end() - 1);
    if (now_s() - stream.heard_s > kLongestSilence_s)
      throw DeviceError(DeviceError::Kind::lost, "A board has stopped sending samples.");
  }

  Wiring wiring_;
  DeviceInfo info_;
  std::list<Stream> streams_;  ///< The one that sets the clock comes first.
  std::optional<GuardLink> guard_;
  std::optional<OutputLines> lines_;
  std::optional<Outputs> written_;
};

std::string describe(const Board& board) {
  std::string text = board.model();
  for (const auto& [type, kind] : {std::pair(COMEDI_SUBD_AI, "analog inputs"),
                                   {COMEDI_SUBD_AO, "analog outputs"},
                                   {COMEDI_SUBD_DIO, "digital lines"},
                                   {COMEDI_SUBD_DO, "digital outputs"}}) {
    for (int subdevice = 0; subdevice < comedi_get_n_subdevices(board.get()); ++subdevice) {
      if (comedi_get_subdevice_type(board.get(), subdevice) == type)
        text += worded(", {} {} (subdevice {})", comedi_get_n_channels(board.get(), subdevice),
                       kind, subdevice);
    }
  }
  return text;
}

std::vector<FoundBoard> find_comedi_boards() {
  std::vector<FoundBoard> found;
  for (int number = 0; number < kMostBoards; ++number) {
    const std::string path = fmt::format("/dev/comedi{}", number);
    if (!std::filesystem::exists(path)) continue;
    try {
      const Board board({"", path});
      found.push_back({{"", path, board.model()}, Phrase::verbatim(path + ": " + describe(board))});
    } catch (const DeviceError& problem) {
      found.push_back({{"", path}, words_of(problem)});
    }
  }
  return found;
}

/// Its streaming inputs, and its first digital lines.
BoardLayout comedi_layout(const BoardWiring& wiring) {
  const Board board(wiring);
  const auto count = [&](std::optional<unsigned> subdevice) {
    return subdevice ? comedi_get_n_channels(board.get(), *subdevice) : 0;
  };
  const auto digital = board.find_subdevice(COMEDI_SUBD_DIO);
  BoardLayout layout{.period_s = 0.01};
  for (int k = 0; k < count(board.find_subdevice(COMEDI_SUBD_AI, SDF_CMD_READ)); ++k)
    layout.inputs.push_back({std::to_string(k), "V"});
  for (int k = 0; k < count(digital ? digital : board.find_subdevice(COMEDI_SUBD_DO)); ++k)
    layout.outputs.push_back(std::to_string(k));
  return layout;
}

}  // namespace

std::unique_ptr<Device> comedi_device(Wiring wiring) {
  return std::make_unique<ComediDevice>(std::move(wiring));
}

const Backend& comedi_backend() {
  static const Backend backend{kUsualKind, find_comedi_boards, nullptr, comedi_layout,
                               comedi_device};
  return backend;
}

}  // namespace pftlab
