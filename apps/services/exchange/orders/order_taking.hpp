#pragma once

#include "apps/services/exchange/exchange_settings.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "db/store/access/session.hpp"

namespace pftlab {

struct Intake {
  std::vector<Phrase> news;
  std::vector<Phrase> problems;
  std::optional<int> to_show;  ///< The study that a practice's system asks to see.
};

/// Stores all that is meant for this lab, or throws InputError and stores none of it. An order that
/// is there already is left alone. Adds a sentence for each to `intake`.
void store_orders(Session& session, const std::vector<IncomingOrder>& orders,
                  const std::string& source, const ExchangeSettings& settings, Intake& intake);

}  // namespace pftlab
