#include "apps/services/exchange/orders/reception.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/imports/device_results.hpp"
#include "apps/services/exchange/imports/result_messages.hpp"
#include "apps/services/exchange/orders/message_order.hpp"
#include "apps/services/exchange/orders/order_taking.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr const char* kMessage = "the message";

/// As much as can be read of a frame that is refused whole, so that the answer names it.
Segment header_of(const std::string& bytes) {
  try {
    return parse_hl7(std::string_view(bytes).substr(
                         0, std::min<std::size_t>(bytes.find_first_of("\r\n"), 4096)),
                     kMessage)
        .front()
        .front();
  } catch (const InputError&) {
    return {"MSH|^~\\&", "|^~\\&", 1};
  }
}

}  // namespace

Reception::Reception(Session& session, ExchangeSettings settings, Tell tell)
    : session_(session),
      settings_(std::move(settings)),
      limits_(settings_.listening.value_or(Listening())),
      tell_(std::move(tell)) {
  settings_.is_for_testing |= session.simulated();
}

std::string Reception::answer(const MllpFrame& frame, const std::string& peer) {
  const Segment header = header_of(frame.bytes);
  const bool is_cut_off = frame.state == MllpFrame::State::cut_off;
  if (!is_within_rate(peer)) {
    const Phrase reason =
        phrase("more than {} messages came within a minute", limits_.most_per_minute);
    turn_away(peer, reason);
    return is_cut_off ? "" : acknowledgement(header, {Hl7Error::internal, false, reason});
  }
  const Arrival arrival = arrival_of({header}, peer);
  if (is_cut_off) {
    refuse(header, arrival, {Hl7Error::sequence, false, "the message was cut off before its end"});
    return "";
  }
  if (frame.state == MllpFrame::State::too_long)
    return refuse(header, arrival,
                  {Hl7Error::internal, false,
                   phrase("the message is longer than {} kB", limits_.most_bytes / 1024)});
  std::vector<Hl7Message> messages;
  try {
    messages = parse_hl7(frame.bytes, kMessage);
  } catch (const InputError& problem) {
    return refuse(header, arrival, {Hl7Error::data_type, false, words_of(problem)});
  }
  if (messages.size() > 1)
    return refuse(
        header, arrival,
        {Hl7Error::sequence, false, "one frame holds several messages; send each in its own"});
  return answer(messages.front(), peer);
}

std::string Reception::answer(const Hl7Message& message, const std::string& peer) {
  const Segment& header = message.front();
  Arrival arrival = arrival_of(message, peer);
  if (!limits_.applications.empty() &&
      std::ranges::none_of(limits_.applications, [&](const std::string& name) {
        return same_name(name, header.text(3));
      }))
    return refuse(header, arrival,
                  {Hl7Error::unknown_code, false,
                   phrase("the sender {} is not on the list of senders", excerpt(header.text(3)))});
  try {
    store(message, arrival);
  } catch (const CodedError& problem) {
    const bool is_unsupported =
        problem.code >= Hl7Error::message_type && problem.code <= Hl7Error::version;
    return refuse(header, arrival, {problem.code, !is_unsupported, words_of(problem)});
  } catch (const Refused& problem) {
    return refuse(header, arrival, {Hl7Error::internal, false, words_of(problem)});
  } catch (const InputError& problem) {
    return refuse(header, arrival, {Hl7Error::data_type, true, words_of(problem)});
  } catch (const std::runtime_error& problem) {
    arrival.taken = false;
    arrival.outcome = words_of(problem);
    tell_(arrival);
    return acknowledgement(header, {Hl7Error::internal, false,
                                    "the lab cannot store anything now; send it again later"});
  }
  tell_(arrival);
  return acknowledgement(header, {.words = arrival.outcome});
}

void Reception::store(const Hl7Message& message, Arrival& arrival) {
  const bool is_result = message.front().text(9) == "ORU";
  const std::vector<IncomingOrder> orders =
      is_result ? std::vector<IncomingOrder>() : orders_in(message, kMessage, settings_);
  noting_early_cancellations(session_, orders, [&] {
    session_.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
      entry.detail = fmt::format("{} {} from {}", arrival.kind, arrival.control_id, arrival.sender);
      arrival.taken = true;
      if (const auto before = outcome_when_taken(database, arrival.id)) {
        arrival.outcome = phrase("This message came before. {}", *before);
        return;
      }
      Intake intake;
      if (is_result)
        intake.news = {
            take_device_results(session_, arrival.sender, settings_,
                                [&](const ReadingOfFiles& reading, const Findings& findings) {
                                  read_oru(message, kMessage, reading, findings);
                                })};
      else
        store_orders(session_, orders, kMessage, settings_, intake);
      arrival.outcome = in_turn(intake.news);
      note_arrival(database, arrival);
    });
  });
}

void Reception::turn_away(const std::string& peer, const Phrase& reason) {
  // Once a minute, so that a flood fills no disk.
  const Stamp now = session_.now();
  const std::string id = uuid_from(now.local() + reason.text());
  if (std::exchange(last_turned_away_, id) != id)
    note({.id = id, .stamp = now, .sender = peer, .outcome = reason});
}

std::string Reception::refuse(const Segment& header, Arrival arrival, const Hl7Verdict& verdict) {
  arrival.taken = false;
  arrival.outcome = verdict.words;
  note(arrival);
  return acknowledgement(header, verdict);
}

void Reception::note(const Arrival& arrival) {
  Arrival told = arrival;
  try {
    session_.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
      entry.detail = "refused a message from " + arrival.sender;
      if (!outcome_when_taken(database, arrival.id)) note_arrival(database, arrival);
    });
  } catch (const std::runtime_error& problem) {
    told.outcome = phrase("{} (this could not be noted: {})", told.outcome, words_of(problem));
  }
  tell_(told);
}

std::string Reception::acknowledgement(const Segment& header, const Hl7Verdict& verdict) const {
  return answers_to(header, verdict, session_.now(), settings_);
}

/// Some senders use a control id twice, and some stamp a repeat anew. So the content counts, and
/// the time does not.
Arrival Reception::arrival_of(const Hl7Message& message, const std::string& peer) const {
  const Segment& header = message.front();
  std::string content = joined(
      {header.text(3), header.text(4), header.encoded(9), header.text(10), header.text(11)}, "|");
  for (const Segment& segment : std::span(message).subspan(1))
    content += "\r" + joined(segment.fields(), "|");
  return {uuid_from(content), session_.now(),
          those_given({shortened(header.text(3), 40), peer}, " at "),
          shortened(those_given({header.text(9), header.text(9, 2)}, "^"), 20),
          shortened(header.text(10), 40)};
}

bool Reception::is_within_rate(const std::string& peer) {
  const auto now = std::chrono::steady_clock::now();
  auto& times = recent_[peer];
  while (!times.empty() && now - times.front() > std::chrono::minutes(1)) times.pop_front();
  if (std::ssize(times) >= limits_.most_per_minute) return false;
  times.push_back(now);
  return true;
}

}  // namespace pftlab
