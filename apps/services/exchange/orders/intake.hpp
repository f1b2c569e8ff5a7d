#pragma once

#include <filesystem>

#include "apps/services/exchange/orders/order_taking.hpp"

namespace pftlab {

/// Puts all of a file's orders on the worklist, or none. One that is there already is left alone.
/// Returns a sentence for each.
std::vector<Phrase> take_orders(Session& session, const std::filesystem::path& file,
                                const ExchangeSettings& settings = {});

/// Takes the files that have arrived, and moves each to `taken`, or with its reason to `refused`.
/// The virtual lab leaves the folder alone.
Intake take_arrived_orders(Session& session, const ExchangeSettings& settings);

/// The reasons that lie in `refused`.
std::vector<Phrase> refused_orders(const ExchangeSettings& settings);

/// Why the folder for orders cannot be used. Empty if it can.
Phrase problem_with_orders_folder(const ExchangeSettings& settings);

}  // namespace pftlab
