#pragma once

#include <functional>
#include <memory>
#include "daq/device/wiring.hpp"

namespace pftlab {

/// Comedi, and then those that plugins offer.
std::vector<Backend> all_backends();
const Backend& backend_of(const BoardWiring& board);

/// All that is plugged in.
std::vector<FoundBoard> find_boards();

/// Every board of a wiring as one device. Nothing is opened before `start`. A test gives its own
/// `clock`.
std::unique_ptr<Device> wired_device(const Wiring& wiring, std::function<double()> clock = {});

}  // namespace pftlab
