#include "apps/services/exchange/orders/incoming_order.hpp"

#include <algorithm>
#include <iterator>

#include "daq/recording/text/text_lines.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kMostOrders = 1000;
constexpr std::size_t kLongestText = 4000;

bool is_gdt(std::string_view bytes, const std::string& source) {
  for (TextLines lines = TextLines::from_text(source, std::string(bytes.substr(0, 512)));
       lines.next();) {
    if (const std::string_view line = trimmed(lines.line()); !line.empty())
      return line[0] >= '0' && line[0] <= '9';
  }
  throw InputError(source, 1, "the file is empty");
}

}  // namespace

std::string those_given(std::vector<std::string> parts, std::string_view separator) {
  std::erase(parts, "");
  return joined(parts, separator);
}

void IncomingOrder::add_request(const std::string& words) {
  if (request.size() < kLongestText)
    request = those_given({request, joined(split(words, "\n"), " ")}, "; ");
}

IncomingOrder completed(IncomingOrder order, const std::string& source) {
  using Kind = IncomingOrder::Kind;
  const bool needs_name = order.kind != Kind::show_result && order.kind != Kind::merge_patients &&
                          order.kind != Kind::update_patient;
  try {
    if (order.record_id.empty() || (needs_name && order.name.empty()))
      throw InputError("the patient has no id or no name");
    if (order.name.size() + order.record_id.size() > kLongestText)
      throw InputError("the name has no end");
    for (std::string* date : {&order.birth_date, &order.test_date})
      *date = date->find_first_not_of('0') == std::string::npos ? "" : to_string(parse_date(*date));
  } catch (const InputError& problem) {
    throw InputError(source, order.line_number, words_of(problem));
  }
  return order;
}

bool is_for_another(std::string_view bytes, const std::string& source, const std::string& own_id) {
  if (!is_gdt(bytes, source)) return false;
  const GdtRecord record = parse_gdt(bytes, source).front();
  const std::string addressee = record.text("8315").substr(0, 8);
  const bool is_for_the_practice =
      record.type == "6300" || (record.type == "6310" && addressee.empty());
  return is_for_the_practice || (!addressee.empty() && !same_name(addressee, own_id.substr(0, 8)));
}

std::vector<IncomingOrder> parse_orders(std::string_view bytes, const std::string& source,
                                        const ExchangeSettings& settings) {
  std::vector<IncomingOrder> orders;
  if (is_gdt(bytes, source)) {
    for (const GdtRecord& record : parse_gdt(bytes, source))
      orders.push_back(order_in(record, source));
    return orders;
  }
  const std::vector<Hl7Message> messages = parse_hl7(bytes, source);
  for (const Hl7Message& message : messages) {
    std::ranges::move(orders_in(message, source, settings), std::back_inserter(orders));
    if (orders.size() > kMostOrders)
      throw InputError(source, message[0].line_number(), "there are more than 1000 orders");
  }
  // A cancellation needs nothing after ORC, and one with a cut number finds no order.
  if (const Segment& last = messages.back().back();
      last.name() == "ORC" && orders.back().kind != IncomingOrder::Kind::cancel &&
      bytes.find_last_of("\r\n\x1C") != bytes.find_last_not_of(std::string_view(" \x1A\0", 3)))
    throw InputError(source, last.line_number(), "the file is cut off in the middle of this line");
  return orders;
}

void IncomingOrder::add_diagnosis(std::string_view code) {
  static const std::vector<std::pair<std::string, std::string_view>> by_icd{
      {"transplant", "z942 z943 t8681"}, {"fibrosis", "j841"}, {"neuromuscular", "g12 g70 g71"},
      {"cystic-fibrosis", "e84"},        {"asthma", "j45"},    {"copd", "j43 j44"}};
  const std::string plain = folded(code);
  for (const auto& [condition, starts] : by_icd) {
    const auto begins_it = [&](const std::string& start) { return plain.starts_with(start); };
    if (plain != folded(condition) && std::ranges::none_of(split(starts, " "), begins_it)) continue;
    Facts facts{measures};
    std::vector<std::string> known = split(facts.written(fact::kCondition), " ");
    add_once(known, condition);
    facts.set(fact::kCondition, joined(known, " "));
    measures = facts.keys;
  }
}

}  // namespace pftlab
