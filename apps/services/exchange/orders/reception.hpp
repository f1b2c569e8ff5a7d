#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <map>

#include "apps/services/exchange/exchange_settings.hpp"
#include "apps/services/exchange/hl7/answers.hpp"
#include "apps/services/exchange/hl7/frames.hpp"
#include "apps/services/exchange/hl7/message.hpp"
#include "db/store/messages/inbox.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// Decides on each message that comes to the listener, stores it, and only then answers.
class Reception {
 public:
  using Tell = std::function<void(const Arrival&)>;

  Reception(Session& session, ExchangeSettings settings, Tell tell);

  /// The acknowledgements, framed. One that was cut off gets none.
  std::string answer(const MllpFrame& frame, const std::string& peer);
  /// For a connection that is closed unread.
  void turn_away(const std::string& peer, const Phrase& reason);

 private:
  std::string answer(const Hl7Message& message, const std::string& peer);
  void store(const Hl7Message& message, Arrival& arrival);
  std::string refuse(const Segment& header, Arrival arrival, const Hl7Verdict& verdict);
  std::string acknowledgement(const Segment& header, const Hl7Verdict& verdict) const;
  Arrival arrival_of(const Hl7Message& message, const std::string& peer) const;
  bool is_within_rate(const std::string& peer);
  void note(const Arrival& arrival);

  Session& session_;
  ExchangeSettings settings_;
  Listening limits_;
  Tell tell_;
  std::map<std::string, std::deque<std::chrono::steady_clock::time_point>> recent_;
  std::string last_turned_away_;
};

}  // namespace pftlab
