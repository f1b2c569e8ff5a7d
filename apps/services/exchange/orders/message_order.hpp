#pragma once

#include "apps/services/exchange/orders/incoming_order.hpp"
#include "db/store/access/session.hpp"

namespace pftlab {

// Messages overtake each other. Of two about one thing, the one that was sent later stands.

class MessageOrder {
 public:
  /// About the patient with this number.
  MessageOrder(Database& database, const IncomingOrder& message, const std::string& record_id,
               Moment now);
  /// About the order itself.
  MessageOrder(Database& database, const IncomingOrder& order, Moment now);

  bool is_late() const;
  /// Whether this very cancellation was seen before its order.
  bool was_noted() const;
  void note() const;

 private:
  Database& database_;
  std::optional<Moment> sent_;
  std::string yields_to_;
  std::vector<std::string> counts_for_;
};

/// Runs `store`. If that refuses a cancellation whose order has not come yet, the cancellation is
/// still remembered, so that the order is not taken when it does.
void noting_early_cancellations(Session& session, const std::vector<IncomingOrder>& orders,
                                const std::function<void()>& store);

}  // namespace pftlab
