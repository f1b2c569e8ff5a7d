#pragma once

#include "apps/services/exchange/orders/incoming_order.hpp"
#include "db/store/access/session.hpp"

namespace pftlab {

/// It is thrown before anything is stored, so that the lab's own orders beside it can be taken.
class ForAnotherDepartment : public InputError {
  using InputError::InputError;
};

/// What an order's codes come to.
struct OrderedTests {
  std::string protocol;
  bool adds_bronchodilator = false;
  std::vector<std::string> others{};  ///< Protocols whose tests the first does not hold.
  bool operator==(const OrderedTests&) const = default;
};

OrderedTests tests_ordered(Session& session, const IncomingOrder& order,
                           const ExchangeSettings& settings);

}  // namespace pftlab
