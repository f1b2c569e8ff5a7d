#include "modules/serial/serial_device.hpp"

#include <cmath>
#include <thread>
#include "modules/serial/frames.hpp"
#include "modules/serial/port.hpp"

namespace pftlab::serial {

namespace {

constexpr double kBetweenStarts_s = 0.5;
constexpr double kLongestBridge_s =
    2;  // Beyond it the counter has started anew, or cannot be trusted.

class SerialDevice : public Device {
 public:
  explicit SerialDevice(Wiring wiring)
      : wiring_(std::move(wiring)),
        board_(wiring_.boards.at(wiring_.inputs.empty() ? wiring_.outputs.at(0).board
                                                        : wiring_.inputs[0].board)),
        device_(description_of(board_)) {
    wiring_.info.period_s = device_.period_s;
  }

  ~SerialDevice() override { close(); }

  const DeviceInfo& info() const override { return wiring_.info; }

  void start() override {
    close();
    port_.emplace(board_.path, device_.baud);
    reader_.emplace(device_);
    last_.reset();
    started_s_ = commanded_s_ = 0;
    written_ = {};
    port_->send(commands_for({}));
  }

  void stop() override { close(); }

  void read(std::vector<Scan>& scans) override {
    if (!port_) throw DeviceError(DeviceError::Kind::lost, "The acquisition was cancelled.");
    // A board that restarts as its port is opened misses the first command.
    if (!last_ && now_s() - started_s_ > kBetweenStarts_s && !wiring_.inputs.empty()) {
      port_->send(device_.start);
      started_s_ = now_s();
    }
    for (const Frame& frame : reader_->take(port_->take())) {
      const Scan scan = scan_of(frame);
      bridge(frame.lost_before, scan, scans);
      last_ = scans.emplace_back(scan);
    }
  }

  void write(Outputs outputs) override {
    outputs = outputs & wiring_.info.outputs;
    if (!port_) return;
    if (outputs.empty()) return turn_off();

    const double quiet_s = now_s() - commanded_s_;
    if (!written_.empty() && quiet_s > device_.falls_safe_s.value_or(HUGE_VAL))
      throw DeviceError(
          DeviceError::Kind::lost,
          phrase("The device {} has made its outputs safe after a stall.", board_.name));
    // Only this thread keeps the line from going quiet, so a program that stalls lets it fall safe.
    if (outputs == written_ && quiet_s < device_.falls_safe_s.value_or(kLongestSilence_s) / 5)
      return;
    written_ = written_ | outputs;
    commanded_s_ = now_s();
    port_->send(commands_for(outputs));
    written_ = outputs;
  }

 private:
  std::string commands_for(Outputs outputs) const {
    std::string bytes;
    for (const OutputWiring& wired : wiring_.outputs) {
      const Switch& line = device_.outputs.at(wired.channel);
      bytes += outputs.has(wired.output) ? line.on : line.off;
    }
    return bytes;
  }

  /// The line then stays quiet, so that a command that was spoilt on its way changes nothing.
  void turn_off() {
    if (written_.empty()) return;
    try {
      port_->send(commands_for({}));
      port_->flush();
    } catch (const DeviceError&) {
      if (!device_.falls_safe_s) throw;
      std::this_thread::sleep_for(
          std::chrono::duration<double>(commanded_s_ + *device_.falls_safe_s - now_s()));
    }
    written_ = {};
  }

  void close() {
    try {
      if (port_) port_->send(commands_for({}) + device_.stop);
    } catch (const DeviceError&) {
      // A line that is lost has nothing to stop.
    }
    port_.reset();
  }

  Scan scan_of(const Frame& frame) const {
    Scan scan;
    for (const InputWiring& wired : wiring_.inputs) {
      const auto value = frame.values[wired.channel];
      const auto& range = device_.fields[wired.channel].range;
      scan.values[wired.input] = value ? wired.offset + wired.gain * *value : 0;
      scan.absent.set(wired.input, !value);
      scan.clipped.set(wired.input,
                       value && range && (*value <= range->from || *value >= range->to));
    }
    return scan;
  }

  void bridge(std::size_t lost, const Scan& next, std::vector<Scan>& scans) const {
    if (lost > std::max(3.0, kLongestBridge_s / device_.period_s) &&
        device_.period_s <= kLongestFollowedPeriod_s)
      throw DeviceError(DeviceError::Kind::overrun,
                        phrase("The device {} has lost {} frames in a row, or has restarted.",
                               board_.name, lost));
    for (std::size_t k = 1; k <= std::min<std::size_t>(lost, 10000); ++k) {
      Scan& scan = scans.emplace_back(Scan{
          .bridged = wiring_.info.inputs, .absent = last_->absent | next.absent, .lost_frames = 1});
      for (const InputWiring& wired : wiring_.inputs)
        scan.values[wired.input] =
            std::lerp((*last_)[wired.input], next[wired.input], k / (lost + 1.0));
    }
  }

  Wiring wiring_;
  BoardWiring board_;
  Description device_;
  std::optional<Port> port_;
  std::optional<FrameReader> reader_;
  std::optional<Scan> last_;
  Outputs written_;  ///< Those that may be on.
  double started_s_ = 0;
  double commanded_s_ = 0;
};

}  // namespace

Backend serial_backend() {
  return {"serial", find_ports, described_models,
          [](const BoardWiring& board) { return description_of(board).layout(); },
          [](Wiring wiring) -> std::unique_ptr<Device> {
            return std::make_unique<SerialDevice>(std::move(wiring));
          }};
}

}  // namespace pftlab::serial
