#include "apps/services/exchange/orders/message_order.hpp"

#include "db/store/messages/inbox.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// A sender's clock that is far ahead must not silence all that follows.
std::optional<Moment> believable(std::optional<Moment> sent, Moment now) {
  return sent < now + std::chrono::hours(15) ? sent : std::nullopt;
}

}  // namespace

MessageOrder::MessageOrder(Database& database, const IncomingOrder& message,
                           const std::string& record_id, Moment now)
    : database_(database),
      sent_(believable(message.sent, now)),
      yields_to_("patient " + case_folded(record_id)),
      counts_for_{yields_to_} {}

MessageOrder::MessageOrder(Database& database, const IncomingOrder& order, Moment now)
    : database_(database),
      sent_(order.order_id.empty() ? std::nullopt : believable(order.sent, now)) {
  const std::string any =
      fmt::format("order {} of {}", order.order_id, case_folded(order.record_id));
  // New orders under one number add to each other, in any order.
  const bool is_new = order.kind == IncomingOrder::Kind::order;
  yields_to_ = is_new ? "change of " + any : any;
  counts_for_ = is_new ? std::vector{any} : std::vector{any, "change of " + any};
}

bool MessageOrder::is_late() const {
  return sent_ && sent_ < latest_message(database_, yields_to_);
}

bool MessageOrder::was_noted() const {
  return sent_ && sent_ == latest_message(database_, counts_for_.back());
}

void MessageOrder::note() const {
  for (const std::string& subject : counts_for_) {
    if (sent_) note_message(database_, subject, *sent_);
  }
}

void noting_early_cancellations(Session& session, const std::vector<IncomingOrder>& orders,
                                const std::function<void()>& store) {
  try {
    store();
  } catch (const CodedError& problem) {
    if (problem.code != Hl7Error::unknown_key || orders.size() != 1) throw;
    session.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
      entry.detail = "noted a cancellation whose order has not come";
      MessageOrder(database, orders[0], entry.stamp.time).note();
    });
    throw;
  }
}

}  // namespace pftlab
