#include "apps/services/exchange/orders/reception.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "apps/services/exchange/formats.hpp"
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

std::string shortened(const std::string& text, int letters) {
  return QString::fromStdString(text).left(letters).toStdString();
}

}  // namespace

Reception::Reception(Session& session, ExchangeSettings settings, Tell tell)
    : session_(session),
      settings_(std::move(settings)),
      limits_(settings_.listening.value_or(Listening())),
      tell_(std::move(tell)) {}

std::string Reception::answer(const MllpFrame& frame, const std::string& peer) {
  const Segment header = header_of(frame.bytes);
  const bool is_cut_off = frame.state == MllpFrame::State::cut_off;
  if (!is_within_rate(peer)) {
    const Phrase reason =
        phrase("more than {} messages came within a minute", limits_.most_per_minute);
    turn_away(peer, reason);
    return is_cut_off ? "" : acknowledgement(header, Verdict::rejected, reason);
  }
  const Arrival arrival = arrival_of({header}, peer);
  if (is_cut_off) {
    refuse(header, arrival, Verdict::rejected, "the message was cut off before its end");
    return "";
  }
  if (frame.state == MllpFrame::State::too_long)
    return refuse(header, arrival, Verdict::rejected,
                  phrase("the message is longer than {} kB", limits_.most_bytes / 1024));
  std::vector<Hl7Message> messages;
  try {
    messages = parse_hl7(frame.bytes, kMessage);
  } catch (const InputError& problem) {
    return refuse(header, arrival, Verdict::rejected, words_of(problem));
  }
  if (messages.size() > 1)
    return refuse(header, arrival, Verdict::rejected,
                  "one frame holds several messages; send each in its own");
  return answer(messages.front(), peer);
}

std::string Reception::answer(const Hl7Message& message, const std::string& peer) {
  const Segment& header = message.front();
  Arrival arrival = arrival_of(message, peer);
  if (!limits_.applications.empty() &&
      std::ranges::none_of(limits_.applications, [&](const std::string& name) {
        return same_name(name, header.text(3));
      }))
    return refuse(header, arrival, Verdict::rejected,
                  phrase("the sender {} is not on the list of senders", excerpt(header.text(3))));
  try {
    session_.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
      entry.detail = fmt::format("{} {} from {}", arrival.kind, arrival.control_id, arrival.sender);
      arrival.taken = true;
      if (const auto before = outcome_when_taken(database, arrival.id)) {
        arrival.outcome = phrase("This message came before. {}", *before);
        return;
      }
      Intake intake;
      store_orders(session_, orders_in(message, kMessage, settings_.facility), kMessage, settings_,
                   intake);
      arrival.outcome = in_turn(intake.news);
      note_arrival(database, arrival);
    });
  } catch (const Unsupported& problem) {
    return refuse(header, arrival, Verdict::rejected, words_of(problem));
  } catch (const Refused& problem) {
    return refuse(header, arrival, Verdict::rejected, words_of(problem));
  } catch (const InputError& problem) {
    return refuse(header, arrival, Verdict::error, words_of(problem));
  } catch (const std::runtime_error& problem) {
    arrival.taken = false;
    arrival.outcome = words_of(problem);
    tell_(arrival);
    return acknowledgement(header, Verdict::rejected,
                           "the lab cannot store anything now; send it again later");
  }
  tell_(arrival);
  return acknowledgement(header, Verdict::accepted, arrival.outcome);
}

void Reception::turn_away(const std::string& peer, const Phrase& reason) {
  // Once a minute, so that a flood fills no disk.
  const Stamp now = session_.now();
  const std::string id = uuid_from(now.local() + reason.text());
  if (std::exchange(last_turned_away_, id) != id)
    note({.id = id, .stamp = now, .sender = peer, .outcome = reason});
}

std::string Reception::refuse(const Segment& header, Arrival arrival, Verdict verdict,
                              const Phrase& reason) {
  arrival.taken = false;
  arrival.outcome = reason;
  note(arrival);
  return acknowledgement(header, verdict, reason);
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

std::string Reception::acknowledgement(const Segment& header, Verdict verdict,
                                       const Phrase& words) const {
  // HL7 2.9.3: MSH-15 asks for the codes of the enhanced mode, in which CR is the final refusal.
  const bool enhanced = !header.text(15).empty() && header.text(15) != "NE";
  const char* code = verdict == Verdict::accepted ? (enhanced ? "CA" : "AA")
                     : verdict == Verdict::error  ? (enhanced ? "CR" : "AE")
                                                  : (enhanced ? "CE" : "AR");
  const auto or_else = [&](std::size_t field, const std::string& fallback) {
    return header.encoded(field).empty() ? fallback : header.encoded(field);
  };
  const Envelope envelope{new_uuid(), session_.now()};
  std::string message =
      hl7_segment("MSH", {{2, "^~\\&"},
                          {3, hl7_escaped(settings_.sender)},
                          {4, hl7_escaped(settings_.facility)},
                          {5, header.encoded(3)},
                          {6, header.encoded(4)},
                          {7, hl7_time(envelope.time)},
                          {9, "ACK^" + hl7_escaped(shortened(header.text(9, 2), 3)) + "^ACK"},
                          {10, envelope.short_id()},
                          {11, or_else(11, "P")},
                          {12, or_else(12, "2.5.1")},
                          {18, "UNICODE UTF-8"}}) +
      hl7_segment(
          "MSA",
          {{1, code}, {2, or_else(10, "\"\"")}, {3, hl7_escaped(shortened(words.text(), 80))}});
  if (verdict != Verdict::accepted)
    message += hl7_segment("ERR", {{3, "207^Application internal error^HL70357"},
                                   {4, "E"},
                                   {8, hl7_escaped(shortened(words.text(), 250))}});
  return framed(message);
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
