#pragma once

#include <stop_token>

#include "apps/services/exchange/orders/reception.hpp"

namespace pftlab {

/// Takes messages over MLLP on this thread until it is asked to stop. `on_open` is given
/// ADDRESS:PORT. Throws if nothing is set, or the port cannot be had.
void listen_for_orders(Session& session, const ExchangeSettings& settings,
                       const std::stop_token& stop,
                       const std::function<void(const std::string& place)>& on_open,
                       const Reception::Tell& tell);

/// Whether any program listens for the lab in this folder.
bool is_listening(const std::filesystem::path& home);

}  // namespace pftlab
