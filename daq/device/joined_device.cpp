#include "daq/device/joined_device.hpp"

#include <algorithm>
#include <cmath>
#include <thread>

namespace pftlab {

namespace {

constexpr double kLongestWakeUp_s = 4;  // A small board may restart as its port is opened.
constexpr double kLongestLateness_s = 0.1;
constexpr double kPeriodWithoutLead_s = 0.01;
constexpr std::chrono::milliseconds kBetweenLooks{1};

}  // namespace

JoinedDevice::JoinedDevice(DeviceInfo whole, std::vector<BoardStream> boards, std::size_t exact,
                           std::function<double()> clock)
    : info_(std::move(whole)), boards_(std::move(boards)), exact_(exact), clock_(std::move(clock)) {
  const auto rank = [](const BoardStream& board) {
    const Inputs inputs = board.info().inputs;
    return std::tuple(board.is_followed(), inputs.has(Input::flow),
                      inputs.has_any(inputs_with(&InputInfo::follows_breathing)));
  };
  if (const auto best = std::ranges::max_element(boards_, {}, rank); best->is_followed())
    lead_ = &*best;
  info_.period_s = lead_ == nullptr ? kPeriodWithoutLead_s : lead_->info().period_s;
}

void JoinedDevice::collect(std::span<BoardStream> some) {
  for (BoardStream& board : some) {
    board.collect([this] { return now_s(); });
    const bool is_needed = &board == lead_ || !board.info().outputs.empty();
    if (is_needed && !board.state().trouble.empty())
      throw DeviceError(DeviceError::Kind::lost, board.state().trouble);
  }
}

void JoinedDevice::await_first_scans(std::span<BoardStream> some) {
  const auto is_awaited = [](const BoardStream& board) {
    return board.count() == 0 && board.state().trouble.empty() &&
           !inputs_with(&InputInfo::is_monitor).has_all(board.info().inputs);
  };
  const double until_s = Device::now_s() + kLongestWakeUp_s;
  for (collect(some); std::ranges::any_of(some, is_awaited) && Device::now_s() < until_s;
       collect(some))
    std::this_thread::sleep_for(kBetweenLooks);
  for (const BoardStream& board : some) {
    if (&board == lead_ && board.count() == 0)
      throw DeviceError(DeviceError::Kind::lost,
                        phrase("The device {} sends nothing that fits its model. Check its power, "
                               "its cable and its model.",
                               board.state().name));
  }
}

void JoinedDevice::start() {
  try {
    // Those that are slow to wake come first, so that no other's buffer overruns meanwhile.
    for (const auto some : {std::span(boards_).subspan(exact_), std::span(boards_).first(exact_)}) {
      std::ranges::for_each(some, &BoardStream::start);
      await_first_scans(some);
    }
    collect(boards_);
  } catch (...) {
    stop();
    throw;
  }
  for (const BoardStream& board : boards_) {
    for (const InputInfo& known : known_inputs()) {
      if (board.info().inputs.has(known.input))
        info_.delays_s[known.input] = board.info().delays_s[known.input];
    }
  }
  if (lead_ != nullptr) info_.period_s = lead_->info().period_s;
  place_ = lead_ == nullptr ? now_s() : lead_->count();
}

void JoinedDevice::stop() {
  for (const BoardStream& board : boards_) board.device().stop();
}

bool JoinedDevice::is_ready(double time_s) const {
  if (lead_ == nullptr ? time_s > now_s() : !lead_->reaches(place_)) return false;
  return now_s() - time_s > kLongestLateness_s ||
         std::ranges::all_of(boards_, [&](const BoardStream& board) {
           return &board == lead_ || !board.is_followed() || board.count() == 0 ||
                  !board.state().trouble.empty() || board.reaches(board.clock().sample_at(time_s));
         });
}

void JoinedDevice::read(std::vector<Scan>& scans) {
  collect(boards_);
  const std::size_t before = scans.size();
  const auto next_s = [&] { return lead_ == nullptr ? place_ : lead_->clock().time_of(place_); };
  while (is_ready(next_s())) {
    Scan& scan = scans.emplace_back();
    for (BoardStream& board : boards_) {
      if (board.is_followed())
        board.fill(scan, &board == lead_ ? place_ : board.clock().sample_at(next_s()));
      else
        board.fill_with_latest(scan);
    }
    place_ += lead_ == nullptr                  ? info_.period_s
              : lead_ < boards_.data() + exact_ ? 1
                                                : 1 / lead_->clock().stretch();
  }
  if (scans.size() == before) std::this_thread::sleep_for(kBetweenLooks);
}

void JoinedDevice::write(Outputs outputs) {
  std::exception_ptr failure;
  for (const BoardStream& board : boards_) {
    try {
      if (!board.info().outputs.empty()) board.device().write(outputs);
    } catch (const DeviceError&) {
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

std::vector<BoardState> JoinedDevice::boards() const {
  std::vector<BoardState> states;
  std::ranges::transform(boards_, std::back_inserter(states), &BoardStream::state);
  return states;
}

}  // namespace pftlab
