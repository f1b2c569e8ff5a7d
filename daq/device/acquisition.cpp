#include "daq/device/acquisition.hpp"

#include <fmt/core.h>
#include <boost/lockfree/spsc_queue.hpp>
#include <cmath>

namespace pftlab {
namespace {

using Cause = Alarm::Cause;

constexpr double kLongestStall_s = 0.4;
constexpr int kMostReleases = 1000;  // Ten seconds. After that the guard goes on trying.
constexpr std::chrono::milliseconds kBetweenReleases{10};
constexpr double kQueued_s = 10;
constexpr double kHeartbeatHalfPeriod_s = 0.05;

Alarm with_troubles(Alarm alarm, const Device& device) {
  for (const BoardState& board : device.boards()) {
    alarm.text = in_turn({alarm.text, board.trouble});
    if (board.lost_frames > 0)
      alarm.text = in_turn({alarm.text, phrase("The device {} has lost {} frames: check its cable, "
                                               "and the checksum in its description.",
                                               board.name, board.lost_frames)});
  }
  return alarm;
}

}  // namespace

class Acquisition::Queue : public boost::lockfree::spsc_queue<Scan> {
  using spsc_queue::spsc_queue;
};

Acquisition::Acquisition(Device& device, bool patient_present, std::optional<Inputs> used,
                         Corrections corrections)
    : device_(device), corrections_(std::move(corrections)) {
  device_.start();
  interlocks_.emplace(device_.info(), patient_present, used);
  queue_ = std::make_unique<Queue>(static_cast<std::size_t>(kQueued_s / device_.info().period_s));
  last_scan_s_ = last_cycle_s_ = device_.now_s();
  if (!device_.info().keeps_time) return;
  thread_ = std::jthread([this] {
    while (!ended_) poll();
  });
}

Acquisition::~Acquisition() {
  while (!close()) {
  }
}

bool Acquisition::close() {
  close_asked_ = true;
  if (!thread_.joinable()) poll();
  while (thread_.joinable() && !ended_) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (!danger().empty()) break;
  }
  return ended_;
}

Phrase Acquisition::danger() const {
  if (ended_) return {};
  if (failed_releases_ > 0)
    return "The outputs do not answer, and the airway may be shut. Take the patient off the "
           "mouthpiece now.";
  if (device_.info().keeps_time && device_.now_s() - last_cycle_s_ > kLongestStall_s)
    return "The board's driver does not answer, so nothing is measured. Take the patient off the "
           "mouthpiece now.";
  return {};
}

void Acquisition::end(std::optional<Alarm> alarm) {
  alarm_ = std::move(alarm);
  release();
}

void Acquisition::release() {
  try {
    device_.write({});
  } catch (const std::exception& fault) {
    if (!alarm_) alarm_ = Alarm{Cause::device_lost, words_of(fault)};
    if (++failed_releases_ < kMostReleases) {
      if (device_.info().keeps_time) std::this_thread::sleep_for(kBetweenReleases);
      return;
    }
    alarm_->text = in_turn(
        {alarm_->text, "The outputs cannot be reached: take the patient off the mouthpiece."});
    alarm_->outputs_are_off = false;
  }
  device_.prompt({});
  device_.stop();
  ended_ = true;
}

std::optional<Alarm> Acquisition::cycle() {
  block_.clear();
  device_.read(block_);
  const double now_s = device_.now_s();
  std::optional<Alarm> alarm;
  for (Scan& scan : block_) {
    scan.outputs = written_;
    corrections_.apply(scan);
    if (!alarm) alarm = interlocks_->check(scan);
  }
  if (queue_->push(block_.data(), block_.size()) < block_.size())
    return Alarm{Cause::overrun, "Samples came faster than they were taken."};
  if (alarm && alarm->cause == Cause::no_samples) return with_troubles(*alarm, device_);
  if (alarm) return alarm;
  if (stop_asked_) return Alarm{Cause::operator_stop, "Stopped by the operator."};

  // After a stall the guard has already made the outputs safe, and they must stay so.
  untaken_scans_ = (answered_.exchange(false) ? 0 : untaken_scans_) + block_.size();
  if (now_s - last_cycle_s_ > kLongestStall_s)
    return Alarm{Cause::program_stalled, "The program or the board's driver stalled."};
  if (untaken_scans_ * device_.info().period_s > kLongestStall_s)
    return Alarm{Cause::program_stalled, "The program stalled."};
  last_cycle_s_ = now_s;
  if (!block_.empty()) last_scan_s_ = now_s;
  if (now_s - last_scan_s_ > kLongestSilence_s)
    return with_troubles({Cause::no_samples, "The board has stopped sending samples."}, device_);

  const DeviceInfo& info = device_.info();
  if (const auto share = rate_.add(block_.size() * info.period_s, now_s); share && info.keeps_time)
    return Alarm{Cause::wrong_rate,
                 phrase("The board runs at {:.0f} Hz, but states {:.0f} Hz. Choose another "
                        "rate_Hz in the wiring.",
                        *share / info.period_s, 1 / info.period_s)};

  Outputs wanted = wanted_;
  if (auto refusal = interlocks_->check(wanted, now_s)) return refusal;
  written_ = wanted.set(Output::heartbeat,
                        std::fmod(now_s, 2 * kHeartbeatHalfPeriod_s) < kHeartbeatHalfPeriod_s);
  device_.write(written_);
  device_.prompt(prompt_);
  return std::nullopt;
}

void Acquisition::poll() {
  if (ended_) return;
  if (failed_releases_ > 0 || close_asked_) return release();
  try {
    if (auto alarm = cycle()) end(std::move(alarm));
  } catch (const DeviceError& fault) {
    if (fault.kind() == DeviceError::Kind::ended)
      end(std::nullopt);
    else
      end(Alarm{fault.kind() == DeviceError::Kind::overrun ? Cause::overrun : Cause::device_lost,
                words_of(fault)});
  } catch (const std::exception& fault) {
    end(Alarm{Cause::device_lost, words_of(fault)});
  }
}

bool Acquisition::take(std::vector<Scan>& scans) {
  if (!thread_.joinable())
    poll();
  else if (queue_->read_available() == 0)
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  const bool was_ended = ended_;
  scans.resize(queue_->read_available());
  queue_->pop(scans.data(), scans.size());
  return !was_ended || !scans.empty();
}

void Acquisition::command(Outputs outputs, Prompt prompt) {
  wanted_ = outputs;
  prompt_ = prompt;
  answered_ = true;
}

}  // namespace pftlab
