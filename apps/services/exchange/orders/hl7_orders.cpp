#include <fmt/format.h>
#include <QDateTime>
#include <QRegularExpression>
#include <algorithm>
#include <array>
#include <set>

#include "apps/services/exchange/orders/incoming_order.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kMostOrdersInMessage = 1000;

constexpr std::array<std::string_view, 5> kOtherDetails{"RQD", "RQ1", "RXO", "ODS", "ODT"};

struct Echo {
  const char* name;
  std::string_view segment;
  std::size_t field;
};

// Of two with one name, the first that is given counts.
constexpr auto kEchoes = std::to_array<Echo>({{"sex", "PID", 8},
                                              {"account", "PID", 18},
                                              {"class", "PV1", 2},
                                              {"location", "PV1", 3},
                                              {"attending", "PV1", 7},
                                              {"referring", "PV1", 8},
                                              {"visit", "PV1", 19},
                                              {"placer", "ORC", 2},
                                              {"group", "ORC", 4},
                                              {"provider", "ORC", 12},
                                              {"placer", "OBR", 2},
                                              {"service", "OBR", 4},
                                              {"provider", "OBR", 16},
                                              {"placer_field_1", "OBR", 18},
                                              {"placer_field_2", "OBR", 19}});

void keep_echoes(IncomingOrder& order, const Segment& segment) {
  for (const Echo& echo : kEchoes) {
    if (echo.segment != segment.name() ||
        std::ranges::count(order.echoes, echo.name, &Key::name) > 0)
      continue;
    std::string text = echo.segment == "PID" && echo.field == 8 ? segment.text(8).substr(0, 1)
                                                                : segment.encoded(echo.field);
    if (!text.empty()) order.echoes.push_back({echo.name, std::move(text)});
  }
}

/// Another facility's number would be someone else's here.
std::string record_number(const Segment& segment, std::size_t field, const std::string& source,
                          const std::string& facility) {
  std::vector<std::string> best;
  int best_rank = 0;
  for (std::size_t k = 0; k < segment.repetitions(field); ++k) {
    const std::string authority = segment.text(field, 4, k);
    const bool is_ours = !facility.empty() && same_name(authority, facility);
    if (!is_ours && !facility.empty() && !authority.empty()) continue;
    const int rank = (is_ours ? 2 : 0) + (segment.text(field, 5, k) == "MR" ? 1 : 0);
    if (rank > best_rank) best.clear();
    if (rank >= best_rank) add_once(best, segment.text(field, 1, k));
    best_rank = std::max(best_rank, rank);
  }
  if (best.size() == 1) return best.front();
  throw CodedError(Hl7Error::missing_field, source, segment.line_number(),
                   phrase("{}-{} does not have exactly one record number of this facility; "
                          "see the setting facility",
                          segment.name(), field));
}

bool is_partial_date(const std::string& text) {
  return (text.size() == 4 || text.size() == 6) &&
         text.find_first_not_of("0123456789") == std::string::npos;
}

/// ORC and OBR both may hold the placer's number and the requester.
void take_placer(IncomingOrder& order, const Segment& segment, std::size_t requester) {
  if (order.order_id.empty() && !segment.text(2).empty())
    order.order_id =
        those_given({hl7_escaped(segment.text(2)), hl7_escaped(segment.text(2, 2))}, "^");
  if (order.requester.empty())
    order.requester = those_given({segment.text(requester, 2), segment.text(requester, 3)}, ", ");
}

/// HL7's tables 0119 and 0038.
IncomingOrder::Kind kind_of(const Segment& orc) {
  using Kind = IncomingOrder::Kind;
  const std::string control = orc.text(orc.text(1) == "SC" ? 5 : 1);
  if (control == "NW") return Kind::order;
  if (control == "XO" || control == "XX") return Kind::change;
  return control == "CA" || control == "DC" || control == "OC" || control == "OD"
             ? Kind::cancel
             : Kind::other_control;
}

void take_request(IncomingOrder& order, const Segment& obr) {
  take_placer(order, obr, 16);
  for (const std::string& code : {obr.text(4, 1), obr.text(4, 4)}) {
    if (!code.empty() && order.codes.size() < 10) order.codes.push_back(code);
  }
  // A request in words alone must not pass for one that names no test.
  if (order.codes.empty() && !obr.text(4, 2).empty()) order.codes = {obr.text(4, 2)};
  for (const std::string& words :
       {obr.text(4, obr.text(4, 2).empty() ? 1 : 2), obr.text(13), obr.text(31, 2)})
    order.add_request(words);
}

/// Several tests under one placer's number are one visit.
std::vector<IncomingOrder> joined_by_number(std::vector<IncomingOrder> parts) {
  std::vector<IncomingOrder> orders;
  for (IncomingOrder& part : parts) {
    const auto same = std::ranges::find_if(orders, [&](const IncomingOrder& one) {
      return !part.order_id.empty() && one.order_id == part.order_id && one.kind == part.kind &&
             !one.is_no_test && !part.is_no_test;
    });
    if (same == orders.end()) {
      orders.push_back(std::move(part));
      continue;
    }
    for (const std::string& code : part.codes) add_once(same->codes, code);
    if (std::ranges::count(same->echoes, "parts", &Key::name) == 0)
      same->echoes.push_back({"parts", "several"});
    if (same->request != part.request) same->add_request(part.request);
  }
  return orders;
}

std::vector<IncomingOrder> placed_orders(const Hl7Message& message, IncomingOrder patient,
                                         const std::string& source) {
  for (const Segment& segment : message) {
    if (segment.name() == "DG1") patient.add_diagnosis(segment.text(3));
    if (segment.name() != "OBR") continue;
    for (const std::string& reason : {segment.text(13), segment.text(31), segment.text(31, 2)})
      patient.add_diagnosis(reason);
  }
  std::vector<IncomingOrder> orders;
  for (const Segment& segment : message) {
    if (segment.name() == "ORC") {
      if (orders.size() == kMostOrdersInMessage)
        throw InputError(source, segment.line_number(), "there are more than 1000 orders");
      IncomingOrder& order = orders.emplace_back(patient);
      order.kind = kind_of(segment);
      order.control = segment.text(1);
      order.line_number = segment.line_number();
      take_placer(order, segment, 12);
    }
    keep_echoes(orders.empty() ? patient : orders.back(), segment);
    if (orders.empty()) continue;
    if (segment.name() == "NTE") orders.back().add_request(segment.text(3));
    // Supplies, drugs and diets have no OBR, and must not pass for an order that names no test.
    if (std::ranges::count(kOtherDetails, segment.name()) > 0) orders.back().is_no_test = true;
    if (segment.name() == "OBR") take_request(orders.back(), segment);
  }
  if (orders.empty())
    throw CodedError(Hl7Error::sequence, source, message[0].line_number(),
                     "the message holds no order: ORC is missing");
  return joined_by_number(std::move(orders));
}

/// MSH-7, if it has at least the minute. Without a zone it is local time.
std::optional<Moment> time_sent(const Segment& header) {
  static const QRegularExpression form(
      R"(^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(\.\d+)?([+-]\d{4})?$)");
  const QRegularExpressionMatch part = form.match(QString::fromStdString(header.text(7)));
  const QDateTime time = QDateTime::fromString(
      QStringLiteral("%1-%2-%3T%4:%5:%6%7%8")
          .arg(part.captured(1), part.captured(2), part.captured(3), part.captured(4),
               part.captured(5), part.captured(6).rightJustified(2, '0'), part.captured(7),
               part.captured(8)),
      Qt::ISODateWithMs);
  return time.isValid() ? std::optional(Moment(Moment::duration(time.toMSecsSinceEpoch())))
                        : std::nullopt;
}

void require_supported(const Segment& header, bool is_news, const std::string& source,
                       const ExchangeSettings& settings) {
  const std::string type = header.text(9);
  const std::string event = header.text(9, 2);
  if (type != "ORM" && type != "OMG" && (type != "OML" || event != "O21") && !is_news)
    throw CodedError(type == "ADT" || type == "OML" ? Hl7Error::event : Hl7Error::message_type,
                     source, header.line_number(),
                     phrase("the message {} is no order, and no update or merge of a patient",
                            excerpt(those_given({type, event}, "^"))));
  if (const std::string version = header.text(12); !version.empty() && !version.starts_with('2'))
    throw CodedError(Hl7Error::version, source, header.line_number(),
                     phrase("the version {} is not one of HL7 2", excerpt(version)));
  if (const std::string use = folded(header.text(11));
      (use == "t" || use == "d") && !settings.is_for_testing)
    throw CodedError(Hl7Error::processing_id, source, header.line_number(),
                     "MSH-11 marks this message as a test, so it changes no record");
}

std::vector<IncomingOrder> patient_news(const Hl7Message& message, bool merges,
                                        const std::string& source, const std::string& facility) {
  std::vector<IncomingOrder> news;
  for (const Segment& segment : message) {
    if (segment.name() == "PID" && news.size() < kMostOrdersInMessage) {
      news.push_back(patient_in(segment, source, facility));
      news.back().kind =
          merges ? IncomingOrder::Kind::merge_patients : IncomingOrder::Kind::update_patient;
    }
    if (segment.name() == "MRG" && !news.empty())
      news.back().duplicate_id = record_number(segment, 1, source, facility);
  }
  for (IncomingOrder& one : news) {
    if (merges && one.duplicate_id.empty())
      throw InputError(source, one.line_number,
                       "the merge names no second record: MRG-1 is missing");
    one = completed(one, source);
  }
  return news;
}

}  // namespace

std::vector<IncomingOrder> orders_in(const Hl7Message& message, const std::string& source,
                                     const ExchangeSettings& settings) {
  static const std::set<std::string> updates{"A01", "A04", "A05", "A08", "A28", "A31"};
  static const std::set<std::string> merges{"A18", "A34", "A40", "A47"};
  const Segment& header = message[0];
  const std::string type = header.text(9);
  const std::string event = header.text(9, 2);
  const bool is_news = type == "ADT" && (updates.contains(event) || merges.contains(event));
  require_supported(header, is_news, source, settings);
  const auto pid = std::ranges::find(message, "PID", &Segment::name);
  if (pid == message.end())
    throw CodedError(Hl7Error::sequence, source, header.line_number(),
                     "the message names no patient: PID is missing");
  if (!is_news && std::ranges::count(message, "PID", &Segment::name) > 1)
    throw InputError(source, pid->line_number(), "the message names more than one patient");
  std::vector<IncomingOrder> orders =
      is_news
          ? patient_news(message, merges.contains(event), source, settings.facility)
          : placed_orders(message, completed(patient_in(*pid, source, settings.facility), source),
                          source);
  for (IncomingOrder& order : orders) order.sent = time_sent(header);
  return orders;
}

IncomingOrder patient_in(const Segment& pid, const std::string& source,
                         const std::string& facility) {
  const std::string sex = folded(pid.text(8));
  IncomingOrder patient{
      .line_number = pid.line_number(),
      .record_id = record_number(pid, 3, source, facility),
      .name = those_given({pid.text(5), those_given({pid.text(5, 2), pid.text(5, 3)}, " ")}, ", "),
      // HL7 allows a year alone, which gives no age.
      .birth_date = is_partial_date(pid.text(7)) ? "" : pid.text(7).substr(0, 8),
      .sex = sex == "m"   ? "male"
             : sex == "f" ? "female"
                          : ""};
  for (std::size_t k = 0; facility.empty() && k < pid.repetitions(3); ++k) {
    if (pid.text(3, 1, k) == patient.record_id) patient.authority = pid.text(3, 4, k);
  }
  return patient;
}

}  // namespace pftlab
