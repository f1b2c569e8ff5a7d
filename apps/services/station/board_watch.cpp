#include "apps/services/station/board_watch.hpp"

#include "daq/backends/wired_rig.hpp"

namespace pftlab {

BoardWatch::BoardWatch(const BoardWiring& board, const BoardLayout& layout) {
  // Any inputs will do to carry the channels, since no interlock reads them.
  const auto carriers = known_inputs().first(std::min(known_inputs().size(), layout.inputs.size()));
  Wiring wiring{.info = {.name = board.model, .period_s = layout.period_s}, .boards = {board}};
  wiring.boards[0].name = board.path;
  for (unsigned channel = 0; channel < carriers.size(); ++channel) {
    wiring.inputs.push_back({carriers[channel].input, 0, channel});
    wiring.info.inputs.set(carriers[channel].input);
  }
  if (carriers.empty()) return;
  sight_.state = "Waiting for its first samples.";
  thread_ = std::jthread([this, wiring](const std::stop_token& stop) {
    try {
      watch(*wired_device(wiring), wiring.inputs.size(), stop);
    } catch (const std::exception& problem) {
      const std::lock_guard lock(mutex_);
      sight_ = {{}, words_of(problem)};
    }
  });
}

void BoardWatch::watch(Device& device, std::size_t channels, const std::stop_token& stop) {
  device.start();
  for (std::vector<Scan> scans; !stop.stop_requested(); scans.clear()) {
    device.read(scans);
    if (scans.empty()) continue;
    Sight now{{}, device.boards().empty() ? Phrase() : words_of(device.boards().front())};
    for (const InputInfo& carrier : known_inputs().first(channels))
      now.values.push_back(scans.back().absent.has(carrier.input)
                               ? std::nullopt
                               : std::optional(scans.back()[carrier.input]));
    const std::lock_guard lock(mutex_);
    sight_ = std::move(now);
  }
  device.stop();
}

BoardWatch::Sight BoardWatch::latest() const {
  const std::lock_guard lock(mutex_);
  return sight_;
}

}  // namespace pftlab
