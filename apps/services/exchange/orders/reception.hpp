#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <map>

#include "apps/services/exchange/exchange_settings.hpp"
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
  /// HL7 2.9.2: an error is the message's own; what is rejected may pass when it is sent again.
  enum class Verdict { accepted, error, rejected };

  std::string answer(const Hl7Message& message, const std::string& peer);
  std::string refuse(const Segment& header, Arrival arrival, Verdict verdict, const Phrase& reason);
  std::string acknowledgement(const Segment& header, Verdict verdict, const Phrase& words) const;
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
